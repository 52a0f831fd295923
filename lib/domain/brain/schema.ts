import { z } from 'zod';
import type { Stored } from '../../aws/row-type.ts';
import type { ArmRow } from '../arms/schema.ts';
import type { Holdings } from '../claims/schema.ts';
import type { Config } from '../config/schema.ts';
import { HarnessName } from '../harnesses/catalog.ts';
import type { Entry } from '../queues/schema.ts';
import type { Repository } from '../repositories/schema.ts';
import { Timestamp } from '../time.ts';
import type { Lease, Offer } from '../work/schema.ts';

/** Paused, the brain starts nothing. Stopped, it also takes back what runs, with its work saved. */
export const Mode = z.enum(['running', 'paused', 'stopped']);
export type Mode = z.infer<typeof Mode>;

/** A spent budget or a rate limit. The jobs of other harnesses go on. */
export const Hold = z.object({
  harnesses: z.array(HarnessName.nullable()).meta({ description: 'Null: jobs that name none.' }),
  reason: z.string(),
  until: Timestamp.nullable(),
});
export type Hold = z.infer<typeof Hold>;

/** All that a cycle knows of one project. Its size follows live work, not history or backlog. */
export interface Snapshot {
  config: Config;
  mode: Mode;
  repository: Stored<Repository>;
  offers: Stored<Offer>[];
  /** Each with its arm, unless that has been forgotten. */
  leases: { lease: Stored<Lease>; arm: ArmRow | null }[];
  /** How many more of the project's jobs may run. */
  room: number;
  /** That many from the front of the ready queue, and from behind each contested path. */
  candidates: Entry[];
  contested: string[];
  /** By priority and age. */
  underway: Entry[];
  holdings: Holdings[];
  /** The first few to wake. */
  deferred: Entry[];
  /** What keeps ready jobs from being candidates. */
  holds: Hold[];
  /** The first few that a cap has parked, and the revision of the caps. */
  overBudget: { entries: Entry[]; revision: string } | null;
  /** The oldest request that has had no answer. */
  asking: Entry[];
  /** Why a candidate can't run, by its job's id. Null if that could not be found out. */
  obstacles: Map<string, string | null>;
  hasWorkToLand: boolean;
  idlePollSeconds: number;
}

export type WantedWork = Pick<Offer, 'work_id' | 'kind' | 'rank'>;

export type Action =
  | { type: 'check head' }
  | { type: 'reclaim'; lease: Stored<Lease>; reason: string }
  | { type: 'release'; lease: Stored<Lease>; reason: string }
  | { type: 'intervene'; lease: Stored<Lease>; evidence: string }
  | { type: 'escalate'; jobId: string }
  | { type: 'recheck budget'; jobId: string; revision: string }
  | { type: 'fail job'; jobId: string; reason: string }
  | { type: 'wake' | 'expire'; jobId: string }
  | { type: 'grant'; jobId: string }
  | { type: 'give way'; jobId: string; cycle: string[] }
  | { type: 'set aside'; jobId: string; path: string }
  | { type: 'forget path'; path: string }
  | { type: 'withdraw'; offer: Stored<Offer> }
  | { type: 'offer'; work: WantedWork }
  | { type: 'resend'; offer: Stored<Offer>; work: WantedWork };
