/** `.eve/access.yaml`, and the requests that carry it. */
import { z } from 'zod';
import { Reference } from '../input/fields.ts';
import { Declarations } from './declarations.ts';
import { problemsIn } from './file-checks.ts';
import { fieldsRule } from './scope-input.ts';

export const ACCESS_FILE = '.eve/access.yaml';
/** Holds the largest policy, with comments or as UTF-16. */
export const LARGEST_FILE_BYTES = 1024 * 1024;

export const AccessFile = z.strictObject(
  {
    version: z.union([z.literal(2), z.literal('2')], 'must be 2; start the file with "version: 2"'),
    access: Declarations.superRefine((access, context) => {
      for (const [path, message] of problemsIn(access)) {
        context.addIssue({ code: 'custom', path, message });
      }
    }),
  },
  fieldsRule('version and access'),
);
export type AccessFile = z.infer<typeof AccessFile>;

export const PlanRequest = AccessFile.extend({
  prune: z.boolean().default(false).meta({ description: 'Remove what is not declared.' }),
});
export type PlanRequest = z.infer<typeof PlanRequest>;

export const SyncRequest = PlanRequest.extend({
  digest: Reference.optional().meta({ description: "A plan's. Other changes are then refused." }),
});
export type SyncRequest = z.infer<typeof SyncRequest>;
