import { z } from 'zod';
import { LONGEST_APPROVAL_TEXT } from '../approvals/schema.ts';

/** A person reads each before allowing it. Any more are found by the next scan. */
export const MOST_FINDINGS = 20;
/** It bounds the job's row. */
const MOST_ALLOWED = 1000;

/** What the scan before a push has found. The message names files and lines, and no value. */
export const Leak = z.object({
  message: z.string().max(LONGEST_APPROVAL_TEXT),
  fingerprints: z.array(z.string().max(64)).max(MOST_FINDINGS),
});
export type Leak = z.infer<typeof Leak>;

/** A job's findings, by their fingerprints. */
export const Leaks = z.object({
  found: z.array(z.string()),
  allowed: z.array(z.string()),
  /** Only the push was left to do when they were found. */
  is_finished: z.boolean(),
});
export type Leaks = z.infer<typeof Leaks>;

export const NO_LEAKS: Leaks = { found: [], allowed: [], is_finished: false };

export function withLeaksAllowed<Job extends { leaks: Leaks }>(job: Job): Job {
  const { found, allowed } = job.leaks;
  return { ...job, leaks: { ...job.leaks, allowed: [...allowed, ...found].slice(-MOST_ALLOWED) } };
}
