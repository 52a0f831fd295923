import { FlowName } from '../../flows/kinds.ts';
import type { Flow, Trigger } from '../../flows/schema.ts';
import type { Findings, Path } from '../findings.ts';
import { chooseFrom, lookalike } from '../lookalike.ts';
import type { FlowHead } from '../syntax/flows.ts';
import type { GitHubSyntax, TriggerSyntax } from '../syntax/triggers.ts';

/** `path` leads to the flow. */
export function triggersOf(flow: FlowHead, path: Path, findings: Findings): Trigger[] {
  const place = [...path, 'trigger'];
  const written = flow.trigger ?? [];
  const triggers = written.flatMap((kinds) => triggersIn(kinds, place, findings));
  if (written.some((kinds) => Object.keys(kinds).length === 0)) {
    const remedy = 'Name one of github, cron, system, app, slack and manual.';
    findings.warn(place, 'names no kind of event that this version knows', remedy);
  }
  if (triggers.filter(({ on }) => on === 'cron').length > 1) {
    const remedy = 'Join them with commas, as in "0 9,17 * * *", or make a flow for each.';
    findings.error(place, 'may have one cron schedule', remedy);
  }
  const isManual = flow.manual || written.some(({ manual }) => manual);
  return isManual ? [...triggers, { on: 'manual' }] : triggers;
}

function triggersIn(kinds: TriggerSyntax, path: Path, findings: Findings): Trigger[] {
  const { github = [], system = [], app = [], slack = [], cron } = kinds;
  const triggers = [
    ...github.flatMap((one) => gitHubTriggers(one, [...path, 'github'], findings)),
    ...system.map(({ event, pipeline = null }): Trigger => {
      return { on: 'system', event: event.replace(/^system\./, ''), pipeline };
    }),
    ...app.map(({ event }): Trigger => ({ on: 'app', event: event.replace(/^app\./, '') })),
    ...slack.map(({ event, channel = null }): Trigger => {
      return { on: 'slack', event: event.replace(/^slack\./, ''), channel };
    }),
  ];
  if (!cron) return triggers;
  return [...triggers, { on: 'cron', schedule: cron.schedule, timezone: cron.timezone ?? 'UTC' }];
}

const FILTERS_OF = {
  push: ['tag', 'tags'],
  pull_request: ['action', 'actions', 'base_branch', 'base_branches'],
};

function gitHubTriggers(written: GitHubSyntax, path: Path, findings: Findings): Trigger[] {
  for (const [event, filters] of Object.entries(FILTERS_OF)) {
    if (written.event.some((one) => one === event)) continue;
    for (const filter of filters.filter((one) => one in written)) {
      const remedy = 'Remove it, or change the event.';
      findings.error([...path, filter], `narrows only the event ${event}`, remedy);
    }
  }
  const branches = globsOf(written.branch, written.branches);
  return written.event.map((on) => {
    if (on === 'push') return { on, branches, tags: globsOf(written.tag, written.tags) };
    const actions = globsOf(written.action, written.actions);
    return { on, actions, branches, bases: globsOf(written.base_branch, written.base_branches) };
  });
}

function globsOf(singular: string[] = [], plural: string[] = []): string[] {
  return [...singular, ...plural].map((glob) => glob.replace(/^(!?)refs\/(heads|tags)\//, '$1'));
}

const ENDS = ['completed', 'failed', 'cancelled'];
/** Not all that there are, so only a near miss is reported. */
const USUAL_EVENTS = ['job', 'pipeline', 'workflow'].flatMap((what) =>
  ENDS.map((end) => `${what}.${end}`),
);

/** One that is misspelt would wait for ever. */
export function checkSystemTriggers(
  { kind, name, triggers }: Flow,
  flows: Flow[],
  findings: Findings,
): void {
  const path = [`${kind}s`, name, 'trigger', 'system'];
  const names = flows.map((flow) => flow.name);
  for (const { event, pipeline } of triggers.filter((trigger) => trigger.on === 'system')) {
    const meant = !event.includes('*') && lookalike(event, USUAL_EVENTS);
    if (meant && meant !== event)
      findings.warn([...path, 'event'], `there is no event "${event}"`, `Did you mean ${meant}?`);
    if (pipeline !== null && FlowName.safeParse(pipeline).success && !names.includes(pipeline)) {
      findings.warn(
        [...path, 'pipeline'],
        `there is no pipeline "${pipeline}"`,
        chooseFrom(pipeline, names),
      );
    }
  }
}
