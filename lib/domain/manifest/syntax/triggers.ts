import { z } from 'zod';
import { CronSchedule, TimeZone } from '../../cron/expression.ts';
import { Flag, line, listOf, section } from './fields.ts';

/** Of the globs in one filter, and of the triggers of one flow. Each event is held against all. */
const MOST_ENTRIES = 20;

const Globs = listOf(line(200), MOST_ENTRIES);

const GitHub = z.object({
  event: listOf(z.enum(['push', 'pull_request']), 2),
  branch: Globs.optional(),
  branches: Globs.optional(),
  tag: Globs.optional(),
  tags: Globs.optional(),
  action: Globs.optional(),
  actions: Globs.optional(),
  base_branch: Globs.optional(),
  base_branches: Globs.optional(),
});
export type GitHubSyntax = z.infer<typeof GitHub>;

const EventGlob = line(128);

const Cron = z.union([
  z.object({ schedule: CronSchedule, timezone: TimeZone.optional() }),
  CronSchedule.transform((schedule) => ({ schedule, timezone: undefined })),
]);

const Kinds = section({
  github: listOf(GitHub, MOST_ENTRIES),
  system: listOf(z.object({ event: EventGlob, pipeline: line(64).optional() }), MOST_ENTRIES),
  app: listOf(z.object({ event: EventGlob }), MOST_ENTRIES),
  slack: listOf(z.object({ event: EventGlob, channel: line(100).optional() }), MOST_ENTRIES),
  cron: Cron,
  manual: Flag,
});
export type TriggerSyntax = z.infer<typeof Kinds>;

const Manual = z
  .enum(['manual'], 'must be manual, or a map such as { github: { event: push } }')
  .transform((): TriggerSyntax => ({ manual: true }));

export const Triggers = listOf(z.union([Kinds, Manual]), MOST_ENTRIES);
