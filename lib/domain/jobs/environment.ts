import { z } from 'zod';
import { textUpTo } from '../input/fields.ts';
import { factsNamedIn, hasMistypedReference, secretsNamedIn } from '../secrets/references.ts';
import { isBrokered } from '../secrets/rules.ts';
import { SecretKey } from '../secrets/schema.ts';

/** They are stored in the job's row, and listed with it. Long values belong in a secret. */
const LARGEST_OVERRIDES_BYTES = 8 * 1024;
const RESERVED_NAME = /^(EVE_|CIRRATA_)|^(HOME|PATH|TMPDIR)$/;
const PROXY_NAME = /^(https?|all|no)_proxy$/i;

export function isReserved(name: string): boolean {
  return RESERVED_NAME.test(name) || PROXY_NAME.test(name);
}

const VariableName = SecretKey.refine(
  (name) => !isReserved(name),
  'is set by Cirrata, and cannot be overridden',
);

const VariableValue = textUpTo(LARGEST_OVERRIDES_BYTES, '8 KB')
  .refine(
    (value) => !secretsNamedIn([value]).some((key) => isBrokered({ key })),
    "model and git credentials are brokered, and like the webhook's secret never given to a job",
  )
  .refine(
    (value) => !hasMistypedReference(value),
    `must name a secret as \${secret.KEY}, with only letters, digits and underscores in the key`,
  )
  .refine(
    (value) => !factsNamedIn([value]).includes('COMPONENT_NAME') && !value.includes('${managed.'),
    'COMPONENT_NAME and managed.* belong to a service, and are not supported for a job',
  );

const Variables = z
  .record(VariableName, VariableValue)
  .refine(
    (overrides) => Buffer.byteLength(JSON.stringify(overrides)) <= LARGEST_OVERRIDES_BYTES,
    'must be at most 8 KB in all',
  );

/** A secret reaches a job only by name: here as `${secret.KEY}`, or in `requires.secrets`. */
export const EnvOverrides = z.preprocess((overrides: z.input<typeof Variables>, context) => {
  // A record drops this key without a word.
  if (Object.hasOwn(overrides ?? {}, '__proto__')) {
    context.addIssue({ code: 'custom', path: ['__proto__'], message: 'cannot name a variable' });
  }
  return overrides;
}, Variables);
