import { z } from 'zod';
import { Judgement } from '../guard/schema.ts';
import { Reference } from '../input/fields.ts';

/** With the reason, it fits in an approval. */
export const LONGEST_CALL_SHOWN = 3000;
export const LONGEST_GUARD_REASON = 600;
/** A host's name and a port. */
export const LONGEST_TARGET = 260;

/** A job's dealings with people about single calls. Each call is known by a digest of it. */
export const Permits = z.object({
  /** The call that its approval is about, until the agent has heard the answer. */
  asked: z.object({ digest: z.string(), is_script: z.boolean() }).nullable(),
  /** Each is good for one call. */
  granted: z.array(z.string()),
});
export type Permits = z.infer<typeof Permits>;

export const NO_PERMITS: Permits = { asked: null, granted: [] };

/** A call that the guard has something against, as its arm reports it. */
export const FlaggedCall = z.object({
  digest: Reference,
  tool: z.string().max(200),
  shown: z.string().max(LONGEST_CALL_SHOWN),
  is_script: z.boolean(),
  judgement: Judgement.extend({ reason: z.string().max(LONGEST_GUARD_REASON) }),
});
export type FlaggedCall = z.infer<typeof FlaggedCall>;

export const Clearance = z.discriminatedUnion('is', [
  z.object({ is: z.literal('granted') }),
  z.object({ is: z.literal('refused'), message: z.string() }),
  z.object({ is: z.literal('pending'), approval_id: z.string() }),
]);
export type Clearance = z.infer<typeof Clearance>;

/** A connection that the arm's proxy has refused. */
export const RefusedConnection = z.object({
  job_id: Reference,
  target: z.string().max(LONGEST_TARGET),
  reason: z.string().max(LONGEST_GUARD_REASON),
});
export type RefusedConnection = z.infer<typeof RefusedConnection>;
