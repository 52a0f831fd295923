/** What a job's row says of the run that it belongs to. */
import { z } from 'zod';
import { FlowKind } from '../flows/kinds.ts';

export const RUN_ID_PREFIX = 'run_';

export const StepLink = z.object({
  run_id: z.string(),
  /** Null for the run's own job, of which the steps are children. */
  name: z.string().nullable(),
  /** Cirrata does it itself. No arm is ever offered it. */
  is_action: z.boolean(),
  /** Its run has not yet let it start. */
  is_held: z.boolean(),
  is_approved: z.boolean(),
  /** Of an action, or of a step that was skipped. Any other step's are in its result. */
  outputs: z.record(z.string(), z.unknown()).nullable(),
});
export type StepLink = z.infer<typeof StepLink>;

/** What set a job off. Every job that it creates has the same. */
export const Chain = z.object({
  run_id: z.string(),
  kind: FlowKind,
  flow: z.string(),
  env_name: z.string().nullable(),
  /** The event, or the run by hand, with which it all began. */
  origin_id: z.string(),
  /** How many triggers in a row led to it. */
  depth: z.int(),
  /** It began with a fork's pull request, and is given no secret. */
  is_foreign: z.boolean(),
});
export type Chain = z.infer<typeof Chain>;

/** For the payload of an event, so that whatever that triggers continues the chain. */
export function chainFacts(chain: Chain | null): Record<string, unknown> {
  if (!chain) return {};
  const { kind, flow, ...facts } = chain;
  return { [kind]: flow, ...facts };
}

export function isRun(node: string): boolean {
  return node.startsWith(RUN_ID_PREFIX);
}
