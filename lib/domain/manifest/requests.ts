import { z } from 'zod';
import { Values } from '../flows/schema.ts';
import { textUpTo, unsupported } from '../input/fields.ts';
import { BranchName, CommitId } from '../repositories/names.ts';
import { SecretValidation } from '../secrets/validation.ts';
import { Timestamp } from '../time.ts';
import { Finding } from './findings.ts';
import { LARGEST_MANIFEST_BYTES } from './schema.ts';

const ManifestText = textUpTo(LARGEST_MANIFEST_BYTES, '1 MB').min(1, 'must not be empty');

const SecretChecks = z.strictObject({
  validate_secrets: z.boolean().optional(),
  strict: z.boolean().optional().meta({ description: 'A secret that is not set is an error.' }),
});
export type SecretChecks = z.infer<typeof SecretChecks>;

export const SyncManifest = SecretChecks.extend({
  yaml: ManifestText,
  git_sha: CommitId.optional(),
  branch: BranchName.optional(),
  local_cli_registry: unsupported(),
  local_cli_images: unsupported({}),
});
export type SyncManifest = z.infer<typeof SyncManifest>;

export const ValidateManifest = SecretChecks.extend({
  manifest_yaml: ManifestText.optional().meta({ description: 'Otherwise the one in force.' }),
});
export type ValidateManifest = z.infer<typeof ValidateManifest>;

export const ManifestOrigin = z.object({
  source: z.enum(['branch', 'api']),
  /** The commit at which it came into force. */
  git_sha: z.string().nullable(),
  branch: z.string().nullable(),
});
export type ManifestOrigin = z.infer<typeof ManifestOrigin>;

const Sections = z.object({ parsed_defaults: Values.nullable(), parsed_agents: Values.nullable() });

const Remarks = z.object({
  secret_validation: SecretValidation.pick({ missing: true }).optional(),
  warnings: z.array(z.string()),
});

export const ManifestView = z
  .object({
    id: z.string(),
    project_id: z.string(),
    manifest_hash: z.string(),
    ...ManifestOrigin.shape,
    yaml: z.string(),
    ...Sections.shape,
    services: Values.nullable(),
    environments: Values.nullable(),
    pipelines: z.array(z.string()),
    workflows: z.array(z.string()),
    ...Remarks.shape,
    head_problem: z.string().nullable().meta({
      description: "Why the manifest at the head of the project's branch is not in force.",
    }),
    created_at: Timestamp,
    updated_at: Timestamp,
  })
  .meta({ id: 'Manifest' });
export type ManifestView = z.infer<typeof ManifestView>;

export const ManifestVerdict = z
  .object({
    valid: z.boolean(),
    manifest_hash: z.string().optional(),
    ...Sections.partial().shape,
    ...Remarks.shape,
    errors: z.array(z.string()),
    /** The same errors and warnings, taken apart. */
    findings: z.array(Finding.extend({ severity: z.enum(['error', 'warning']) })),
    /** They are kept, and have no effect. */
    unknown_fields: z.array(z.string()),
  })
  .meta({ id: 'ManifestVerdict' });
export type ManifestVerdict = z.infer<typeof ManifestVerdict>;
