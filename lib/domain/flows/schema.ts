/** A flow is a pipeline or a workflow, as the manifest's many spellings come to. */
import { z } from 'zod';
import { HarnessOptions } from '../harnesses/catalog.ts';
import { GitPolicy } from '../jobs/git-policy.ts';
import { JobFields } from '../jobs/schema.ts';
import { FlowKind } from './kinds.ts';

/** A run's steps are the children of one job. */
export const MOST_STEPS = 50;
/** Each event records how it fared with every trigger. */
export const MOST_TRIGGERS = 100;

const Texts = z.array(z.string());
export const Values = z.record(z.string(), z.unknown());
export type Values = z.infer<typeof Values>;

/** An empty list of globs or actions narrows nothing. */
export const Trigger = z.discriminatedUnion('on', [
  /** With only `tags`, no branch matches. With none, no tag does. */
  z.object({ on: z.literal('push'), branches: Texts, tags: Texts }),
  z.object({ on: z.literal('pull_request'), actions: Texts, branches: Texts, bases: Texts }),
  /** `event` is a glob of what follows `system.`, `app.` or `slack.` in an event's type. */
  z.object({ on: z.literal('system'), event: z.string(), pipeline: z.string().nullable() }),
  z.object({ on: z.literal('app'), event: z.string() }),
  z.object({ on: z.literal('slack'), event: z.string(), channel: z.string().nullable() }),
  z.object({ on: z.literal('cron'), schedule: z.string(), timezone: z.string() }),
  z.object({ on: z.literal('manual') }),
]);
export type Trigger = z.infer<typeof Trigger>;

export const CreatePullRequest = z.object({
  type: z.literal('create-pr'),
  title: z.string().nullable(),
  body: z.string().nullable(),
  head: z.string().nullable(),
  base: z.string().nullable(),
  draft: z.boolean(),
  dry_run: z.boolean(),
});
export type CreatePullRequest = z.infer<typeof CreatePullRequest>;

/** What Cirrata does itself, with no arm. */
export const Action = z.discriminatedUnion('type', [
  CreatePullRequest,
  z.object({ type: z.literal('notify'), message: z.string(), channel: z.string().nullable() }),
  /** It fails, with the reason. `name` is what the manifest calls it, such as `deploy`. */
  z.object({ type: z.literal('unsupported'), name: z.string(), reason: z.string() }),
]);
export type Action = z.infer<typeof Action>;

const Work = z.discriminatedUnion('type', [
  z.object({ type: z.literal('script'), text: z.string() }),
  z.object({ type: z.literal('agent'), text: z.string() }),
  ...Action.options,
]);

/** `<step>.<key> == 'value'`, or with `!=`. */
export const Condition = z.object({
  step: z.string(),
  key: z.string(),
  is_equal: z.boolean(),
  value: z.string(),
});
export type Condition = z.infer<typeof Condition>;

/** What the flow sets for all of its steps has been merged in. */
export const Step = JobFields.pick({ harness: true, hints: true }).extend({
  name: z.string(),
  depends_on: Texts,
  work: Work,
  needs_approval: z.boolean(),
  condition: Condition.nullable(),
  harness_options: HarnessOptions.nullable(),
  /** With each of its `requires.secrets` that a job may be given, under its own name. */
  env_overrides: z.record(z.string(), z.string()),
  /** Null if neither it nor its flow sets one. */
  git: GitPolicy.nullable(),
});
export type Step = z.infer<typeof Step>;

const Input = z.object({
  is_required: z.boolean(),
  default: z.unknown().optional(),
  /** The keys that lead to it in the payload of a triggering event. */
  from: Texts.nullable(),
});

export const Flow = z.object({
  kind: FlowKind,
  name: z.string(),
  triggers: z.array(Trigger),
  /** Where it runs unless a request says otherwise. */
  env_name: z.string().nullable(),
  needs_approval: z.boolean(),
  inputs: z.record(z.string(), Input),
  /** For all of a run's steps together. */
  caps: JobFields.shape.hints.pick({ max_cost: true, max_tokens: true }),
  /** In the manifest's order, and with no cycle. */
  steps: z.array(Step),
  /** As it was written. */
  definition: Values,
});
export type Flow = z.infer<typeof Flow>;

export const FlowTriggers = Flow.pick({ kind: true, name: true, triggers: true });
export type FlowTriggers = z.infer<typeof FlowTriggers>;

export const Automation = z.object({
  flows: z.array(Flow),
  environments: z.record(
    z.string(),
    z.object({
      pipeline: z.string().nullable(),
      inputs: Values,
      needs_approval: z.boolean(),
    }),
  ),
});
export type Automation = z.infer<typeof Automation>;
