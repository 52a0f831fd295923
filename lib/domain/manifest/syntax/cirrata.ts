import { z } from 'zod';
import { ClaimPath } from '../../claims/paths.ts';
import { GuardSection } from '../../guard/settings.ts';
import { singleLine, textUpTo } from '../../input/fields.ts';
import { HostPattern } from '../../network/hosts.ts';
import { BranchName } from '../../repositories/names.ts';
import { ClaimMode } from '../schema.ts';
import { asNumber, asText, listOf, textOfKb } from './fields.ts';

/** A brain cycle reads this many jobs at most. */
const MOST_ARMS = 1000;
const MOST_PATTERNS = 100;
const ARMS_RULE = `must be a whole number from 1 to ${MOST_ARMS}`;

const PhaseEndJob = z
  .union(
    [z.boolean(), textUpTo(16 * 1024, '16 KB').regex(/\S/, 'must not be empty')],
    "must be true, false or the job's text, of at most 16 KB",
  )
  .default(false);

// Strict, since a misspelt `verify` would otherwise land work that nothing has checked.
export const CirrataSection = z.strictObject({
  max_arms: asNumber(z.int(ARMS_RULE).min(1, ARMS_RULE).max(MOST_ARMS, ARMS_RULE), ARMS_RULE)
    .describe("This project's jobs at once.")
    .optional(),
  verify: textOfKb(16).describe('Must pass on the merged result before it lands.').optional(),
  land: z.strictObject({ branch: asText(BranchName).optional() }).nullish(),
  plans: listOf(singleLine(300), MOST_PATTERNS).describe('More plan files to run.').nullish(),
  claims: z
    .strictObject({
      mode: ClaimMode.optional(),
      shared: listOf(ClaimPath, MOST_PATTERNS).nullish(),
    })
    .nullish(),
  phase_end: z.strictObject({ verification: PhaseEndJob, documentation: PhaseEndJob }).nullish(),
  network: z.strictObject({ allow: listOf(HostPattern, MOST_PATTERNS).nullish() }).nullish(),
  guard: GuardSection.nullish(),
});
