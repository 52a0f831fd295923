import { expect, it } from 'vitest';
import { newEvent } from '../../../../lib/domain/events/schema.ts';
import { mismatchOf } from '../../../../lib/domain/triggers/match.ts';

const event = (type, payload_json = {}, ref_branch = null) =>
  newEvent('evt_1', { project_id: 'p', source: 'app', type, payload_json, ref_branch }, '');
const pushed = (branch, more = {}) =>
  event('github.push', { ref: `refs/heads/${branch}`, ...more }, branch);
const tagged = (tag) => event('github.push', { ref: `refs/tags/${tag}` });
const pulled = (action, ref = 'main') =>
  event('github.pull_request', { action, pull_request: { base: { ref } } }, 'topic');

const push = (branches = [], tags = []) => ({ on: 'push', branches, tags });
const pull = (more) => ({ on: 'pull_request', actions: [], branches: [], bases: [], ...more });
const system = (name, pipeline = null) => ({ on: 'system', event: name, pipeline });

it.each([
  [push(), pushed('a/b/.c'), null],
  [push(['feature/*']), pushed('feature/x'), null],
  [push(['feature/*']), pushed('feature/x/y'), 'does not match feature/*'],
  [push(['feature/**']), pushed('feature/x/y'), null],
  [push(['main']), pushed('main2'), 'The branch "main2"'],
  [push(['', '!']), pushed('main'), 'does not match'],
  [push(['c++(1)']), pushed('c++(1)'), null],
  [push(['!cirrata/**']), pushed('main'), null],
  [push(['**', '!cirrata/**']), pushed('cirrata/main'), 'does not match'],
  [push(), pushed('main', { deleted: true }), 'deleted'],
  [push(), tagged('v1'), 'no tags'],
  [push([], ['v*']), tagged('v1'), null],
  [push([], ['v*']), pushed('v1'), 'only tags'],
  [push(), pulled('opened'), 'It waits for github.push'],
  [pull(), pulled('synchronize'), null],
  [pull(), pulled('closed'), 'The action "closed"'],
  [pull({ actions: ['closed'] }), pulled('closed'), null],
  [pull({ bases: ['main'] }), pulled('opened', 'next'), 'The base branch "next"'],
  [pull({ branches: ['fix/*'] }), pulled('opened'), 'The branch "topic"'],
  [system('job.failed'), event('system.job.failed'), null],
  [system('job.*'), event('system.job.failed'), null],
  [system('job.failed'), event('system.job.upstream_failed'), 'It waits for system.job.failed'],
  [system('job.failed', 'deploy'), event('system.job.failed', { pipeline: 'deploy' }), null],
  [system('job.failed', 'deploy'), event('system.job.failed'), 'names no pipeline'],
  [system('job.failed'), event('system.job.failed', { pipeline: 'own' }), 'a run of its own'],
  [{ on: 'app', event: 'invoice.*' }, event('app.invoice.created'), null],
  [
    { on: 'slack', event: 'app_mention', channel: 'C1' },
    event('slack.app_mention', { channel: 'C1' }),
    null,
  ],
  [
    { on: 'slack', event: 'app_mention', channel: 'C1' },
    event('slack.app_mention', { channel: 'C2' }),
    'The channel',
  ],
  [{ on: 'cron' }, event('cron.tick', { pipeline: 'own' }), null],
  [{ on: 'cron' }, event('cron.tick', { workflow: 'own' }), 'another pipeline'],
  [{ on: 'manual' }, event('manual.run', { pipeline: 'own' }), null],
])('%j and its event: case %#', (trigger, given, reason) => {
  const flow = { kind: 'pipeline', name: 'own', triggers: [trigger] };
  expect(mismatchOf(flow, given)).toEqual(reason && expect.stringContaining(reason));
});

it("one of a flow's triggers is enough, and the nearest gives the reason", () => {
  const flow = { kind: 'pipeline', name: 'own', triggers: [pull(), push(['a']), push(['b'])] };
  expect([mismatchOf(flow, pushed('b')), mismatchOf(flow, pushed('c'))]).toEqual([
    null,
    'The branch "c" does not match a.',
  ]);
});
