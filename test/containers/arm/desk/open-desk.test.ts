// The desk's servers, with the hook run by hand.
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished, vi } from 'vitest';
import { OpenDesk } from '../../../../containers/arm/desk/open-desk.ts';
import { DESK_DEADLINE_SECONDS, ToolGuard } from '../../../../containers/arm/desk/tool-guard.ts';
import { CLAUDE_DIALECT } from '../../../../containers/arm/harnesses/claude/hook-dialect.ts';
import { CODEX_DIALECT } from '../../../../containers/arm/harnesses/codex/hook-dialect.ts';
import { readySandbox } from '../sandbox/fixtures.ts';
import { patchOf } from './fixtures.ts';
import { recordingDesk } from './recording-desk.ts';

const CALL = {
  hook_event_name: 'PreToolUse',
  cwd: '/repo',
  tool_name: 'Bash',
  tool_input: { command: 'true' },
  tool_use_id: 'a',
};
const DENIED = { code: 2, stderr: expect.stringContaining('could not check') };
const noLog = async () => undefined;

async function openDesk() {
  const desk = recordingDesk();
  const sandbox = await readySandbox();
  const open = new OpenDesk(desk, CLAUDE_DIALECT, noLog);
  const { hooks, mcp } = await open.start(sandbox);
  onTestFinished(() => open.stop());

  async function hook(input, command = hooks.before.command) {
    const child = sandbox.spawn('/bin/sh', ['-c', command]);
    child.stdin.end(input);
    const streams = [text(child.stdout), text(child.stderr), once(child, 'exit')];
    const [stdout, stderr, [code]] = await Promise.all(streams);
    return { stdout, stderr, code };
  }
  return { desk, open, hook, hooks, mcp };
}

it('hands the desk a command of any size and any characters', async () => {
  const { desk, hook } = await openDesk();
  const command = `\0\r\n'"\\$(é)\u2028😀`.repeat(500_000);
  const input = JSON.stringify({ ...CALL, tool_input: { command } });
  expect(await hook(input)).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(desk.before[0].command === command).toBe(true);
});

it.each(['', 'not JSON', '{}'])('denies a hook whose input is "%s"', async (input) => {
  expect(await (await openDesk()).hook(input)).toMatchObject(DENIED);
});

it('denies an edit that names no file', async () => {
  const { hook } = await openDesk();
  const { stdout } = await hook(JSON.stringify({ ...CALL, tool_name: 'Write' }));
  expect(JSON.parse(stdout).hookSpecificOutput.permissionDecision).toBe('deny');
});

it('denies a call when the supervisor goes away before it answers', async () => {
  const { desk, open, hook } = await openDesk();
  desk.beforeTool = () => open.stop();
  expect(await hook(JSON.stringify(CALL))).toMatchObject(DENIED);
});

it("answers neither a hook nor an MCP client that lacks the run's token", async () => {
  const { desk, hook, hooks, mcp } = await openDesk();
  const token = mcp.headers.Authorization.replace('Bearer ', '');
  const script = hooks.after.command.split(' ').at(-1);
  const otherToken = `bash -c "$(sed s/${token}/${'0'.repeat(token.length)}/ ${script})"`;
  expect(await hook(JSON.stringify(CALL), otherToken)).toMatchObject({ code: 1 });
  expect(desk.before).toEqual([]);
  expect((await fetch(mcp.url, { method: 'POST', body: '{}' })).status).toBe(401);
});

it('denies a call when the desk misses its deadline, and never counts it as allowed', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const late = Promise.withResolvers();
  const desk = recordingDesk({ beforeTool: () => late.promise });
  const guard = new ToolGuard(desk, CLAUDE_DIALECT, noLog);
  const answer = guard.answer(CALL);
  await vi.advanceTimersByTimeAsync(DESK_DEADLINE_SECONDS * 1000);
  late.resolve(null);
  expect((await answer).hookSpecificOutput.permissionDecisionReason).toContain('no answer');
  expect(guard.accountFor(CALL.tool_use_id)).toBe(false);
});

it('asks again when the patch that Codex finds in a command edits more than was known', async () => {
  const desk = recordingDesk();
  const guard = new ToolGuard(desk, CODEX_DIALECT, noLog);
  await guard.answer(CALL);
  const tool_input = { command: patchOf('*** Delete File: x') };
  const patch = { tool_name: 'apply_patch', tool_input, tool_use_id: 'b', parent_tool_use_id: 'a' };
  await guard.answer({ ...CALL, ...patch });
  expect(desk.before[1]).toEqual({
    tool: 'apply_patch',
    command: null,
    edits: ['/repo/x'],
    cwd: '/repo',
    change: tool_input.command,
  });
  expect([guard.accountFor('Bash'), guard.accountFor('apply_patch')]).toEqual([false, true]);
});

it('asks about a command that names an allowed call as its parent', async () => {
  const desk = recordingDesk();
  const guard = new ToolGuard(desk, CODEX_DIALECT, noLog);
  await guard.answer(CALL);
  await guard.answer({
    ...CALL,
    tool_input: { command: 'ls' },
    tool_use_id: 'b',
    parent_tool_use_id: 'a',
  });
  expect(desk.before.map(({ command }) => command)).toEqual(['true', 'ls']);
});

it.each([
  ['MultiEdit', { file_path: '/repo/a/../b' }],
  ['NotebookEdit', { notebook_path: 'b' }],
])("names the file of Claude Code's %s", (tool_name, tool_input) => {
  expect(CLAUDE_DIALECT.callOf({ ...CALL, tool_name, tool_input }).edits).toEqual(['/repo/b']);
});

it.each([
  ['Claude Code', CLAUDE_DIALECT, []],
  ['Codex', CODEX_DIALECT, [{ tool: 'Bash', input: '{"command":"true"}', output: '"out"' }]],
])("marks a subagent's call, and reports it if %s does not", async (_name, dialect, unreported) => {
  const desk = recordingDesk();
  const ran = { ...CALL, hook_event_name: 'PostToolUse', tool_response: 'out' };
  const guard = new ToolGuard(desk, dialect, noLog);
  for (const agent_id of [null, 'helper']) await guard.answer({ ...ran, agent_id });
  expect(desk.after.map(({ bySubagent }) => bySubagent)).toEqual([undefined, true]);
  expect(desk.unreported).toEqual(unreported);
});
