import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';

const OwnPull = z.object({
  project_id: z.string(),
  number: z.int(),
  /** The project may have moved to a repository where this number is another's. */
  head: z.string(),
  /** How often a check or a review has sent it back to the agent. */
  rounds: z.int(),
  /** The last commit whose failed check has. */
  failed_sha: z.string().nullable(),
  /** The last run that worked on it. */
  run_id: z.string().nullable(),
});
export type OwnPull = z.infer<typeof OwnPull>;

/** The pull requests that Cirrata has opened. Anyone can put its mark in a description. */
export const ownPulls = new RowType({
  name: 'ownpull',
  schema: OwnPull,
  key: { partition: ['project_id', 'number'], sort: [] },
});

export function newOwnPull(project_id: string, number: number, head: string): OwnPull {
  return { project_id, number, head, rounds: 0, failed_sha: null, run_id: null };
}
