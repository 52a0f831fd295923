/** Whether an event is one that a trigger waits for, and if not, why. */
import picomatch from 'picomatch';
import { type Event, valueAt } from '../events/schema.ts';
import type { FlowTriggers, Trigger } from '../flows/schema.ts';
import { shorten } from '../texts/schema.ts';

/** Those that bring new code. */
const USUAL_ACTIONS = ['opened', 'synchronize', 'reopened'];
const LONGEST_NAME_SHOWN = 100;

/** Null if one of the flow's triggers matches. Otherwise the reason of the one that came nearest. */
export function mismatchOf(flow: FlowTriggers, event: Event): string | null {
  const fitting = flow.triggers.filter((trigger) => matches([typeOf(trigger)], event.type));
  const reasons = fitting.map((trigger) => obstacleOf(trigger, flow, event));
  if (reasons.includes(null)) return null;
  return reasons[0] ?? `It waits for ${[...new Set(flow.triggers.map(typeOf))].join(' or ')}.`;
}

function typeOf(trigger: Trigger): string {
  switch (trigger.on) {
    case 'push':
    case 'pull_request':
      return `github.${trigger.on}`;
    case 'cron':
      return 'cron.tick';
    case 'manual':
      return 'manual.run';
    default:
      return `${trigger.on}.${trigger.event}`;
  }
}

function obstacleOf(trigger: Trigger, flow: FlowTriggers, event: Event): string | null {
  const text = (...path: string[]): string | null => {
    const value = valueAt(event.payload_json, path);
    return typeof value === 'string' ? value : null;
  };
  switch (trigger.on) {
    case 'push':
      if (valueAt(event.payload_json, ['deleted']) === true)
        return 'The branch or tag was deleted.';
      return pushObstacle(trigger, event.ref_branch, text('ref'));
    case 'pull_request':
      return (
        unlike(
          'action',
          text('action'),
          trigger.actions.length > 0 ? trigger.actions : USUAL_ACTIONS,
        ) ??
        unlike('base branch', text('pull_request', 'base', 'ref'), trigger.bases) ??
        unlike('branch', event.ref_branch, trigger.branches)
      );
    case 'system':
      if (text(flow.kind) === flow.name) return 'The event comes from a run of its own.';
      return unlike('pipeline', text('pipeline') ?? text('workflow'), listOf(trigger.pipeline));
    case 'slack':
      return unlike('channel', text('channel'), listOf(trigger.channel));
    case 'cron':
    case 'manual':
      return text(flow.kind) === flow.name ? null : `The event names another ${flow.kind}.`;
    case 'app':
      return null;
  }
}

function pushObstacle(
  { branches, tags }: Extract<Trigger, { on: 'push' }>,
  branch: string | null,
  ref: string | null,
): string | null {
  const tag = /^refs\/tags\/(.+)/.exec(ref ?? '')?.[1];
  if (tag) return tags.length > 0 ? unlike('tag', tag, tags) : 'It takes no tags.';
  if (tags.length > 0 && branches.length === 0) return 'It takes only tags.';
  return unlike('branch', branch, branches);
}

function unlike(what: string, value: string | null, globs: string[]): string | null {
  if (globs.length === 0 || (value !== null && matches(globs, value))) return null;
  const wanted = shorten(globs.join(', '), LONGEST_NAME_SHOWN);
  if (value === null) return `The event names no ${what}, and it takes ${wanted}.`;
  return `The ${what} "${shorten(value, LONGEST_NAME_SHOWN)}" does not match ${wanted}.`;
}

/** A glob that starts with `!` takes away from what the others match. */
function matches(globs: string[], value: string): boolean {
  const options = { dot: true, noextglob: true, nonegate: true, windows: false };
  const fits = (glob: string): boolean =>
    glob === value || (glob !== '' && picomatch.isMatch(value, glob, options));
  const { wanted = ['**'], barred = [] } = Object.groupBy(globs, (glob) =>
    glob.startsWith('!') ? 'barred' : 'wanted',
  );
  return wanted.some(fits) && !barred.some((glob) => fits(glob.slice(1)));
}

function listOf(value: string | null): string[] {
  return value === null ? [] : [value];
}
