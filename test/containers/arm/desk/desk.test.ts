// One suite of cases for both coding CLIs, with the real pinned ones.
import { rmSync } from 'node:fs';
import { glob, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ANSWER } from '../harnesses/fixtures.ts';
import { IS_ROOT, PATIENTLY } from '../sandbox/fixtures.ts';
import { CLIS, deskJob, patchOf, shellCall } from './fixtures.ts';
import { recordingDesk } from './recording-desk.ts';

const FINISHED = { resultText: ANSWER, errorMessage: null, parked: false };

async function hookScriptOf({ folder }) {
  const [script] = await Array.fromAsync(glob(join(folder, 'files-*', 'hook.sh')));
  return script;
}

describe.each(CLIS)('%s, at a desk', (harness) => {
  it('asks before each call and tells after it, with the files that it edits', async () => {
    const name = 'docs/é and ü.txt';
    const job = await deskJob(harness, [
      { write: name, content: 'a\na\n' },
      'cd docs; echo broken; false',
      { append: name, line: 'b' },
      { append: name, line: '$& c' },
    ]);
    expect(await job.run()).toMatchObject(FINISHED);
    expect(job.read(name)).toBe('a\na\nb\n$& c\n');
    const edit = { edits: [job.path(name)] };
    expect(job.desk.before.filter(({ tool }) => tool !== 'Read')).toMatchObject([
      edit,
      { tool: 'Bash', command: 'cd docs; echo broken; false', edits: [] },
      edit,
      edit,
    ]);
    expect(job.desk.after).toEqual(job.desk.before);
    for (const [index, { body }] of job.model.requests().entries()) {
      expect(body.includes(`Note ${index}.`)).toBe(index > 0);
    }
  });

  it('tells the model and the log why a call was refused, and goes on', async () => {
    const job = await deskJob(harness, [
      { write: 'forbidden.txt', content: 'a\n' },
      'touch forbidden.txt',
      'touch allowed.txt',
    ]);
    expect(await job.run()).toMatchObject(FINISHED);
    expect([job.read('forbidden.txt'), job.read('allowed.txt')]).toEqual([null, '']);
    const refusal = expect.stringContaining('Job “b” holds it');
    expect(job.seen.results.slice(0, 2)).toEqual([refusal, refusal]);
    expect(job.statuses().filter((text) => text.startsWith('Refused'))).toEqual([refusal, refusal]);
    expect(job.desk.after).toHaveLength(1);
  });

  it('refuses a call when the desk throws or makes no sense, whatever its words', async () => {
    const answers = [
      () => Promise.reject(new Error('The API is down.')),
      () => undefined,
      () => ' ',
      () => ({ allow: true }),
      () => 'Half a pair \ud83d, a NUL \0, a \\ and\na "line".',
    ];
    const desk = recordingDesk({ beforeTool: () => answers.shift()() });
    const steps = answers.map(() => 'touch ran');
    const job = await deskJob(harness, steps, { desk });
    expect(await job.run()).toMatchObject(FINISHED);
    expect(job.read('ran')).toBe(null);
    expect(job.seen.results[0]).toContain('The API is down.');
    expect(job.seen.lastResult).toContain('a \\ and\na "line"');
  });

  it("refuses a call when the hook can't run", async () => {
    const job = await deskJob(harness, ['true', 'touch ran']);
    job.desk.afterTool = async () => rmSync(await hookScriptOf(job.sandbox));
    expect(await job.run()).toMatchObject(FINISHED);
    expect(job.read('ran')).toBe(null);
    expect(job.seen.lastResult).toContain('could not check');
  });

  it('keeps the result of a call when the desk fails after it', async () => {
    const desk = recordingDesk({ afterTool: () => Promise.reject(new Error('The API is down.')) });
    const job = await deskJob(harness, ['echo fine'], { desk });
    expect(await job.run()).toMatchObject(FINISHED);
    expect(job.seen.lastResult.trim()).toBe('fine');
    expect(job.statuses()).toContainEqual(expect.stringContaining('The API is down.'));
  });

  it.each(['true', 'false'])('stops when `%s` runs without the hook', async (command) => {
    const job = await deskJob(harness, ['true', command]);
    job.desk.afterTool = async () => writeFile(await hookScriptOf(job.sandbox), 'exit 0');
    expect((await job.run()).errorMessage).toContain("without asking Cirrata's hook");
    expect(job.desk.unasked).toHaveLength(1);
  });

  it('raises no alarm over parallel calls, or those that the CLI turns down', async () => {
    const parallel = ['echo a', 'echo a', 'echo forbidden', 'ls nowhere'];
    const job = await deskJob(harness, [
      { calls: parallel.map((command) => shellCall(harness, command)) },
      { calls: [{ name: 'no_such_tool', input: {} }] },
      { calls: [shellCall(harness, undefined)] },
      { calls: [shellCall(harness, 'true', { workdir: 'nowhere' })] },
      { append: 'missing.txt', line: 'a' },
      { tool: 'greet', input: { name: 7 } },
      { tool: 'no_such_tool', input: {} },
      'touch last',
    ]);
    expect(await job.run()).toMatchObject(FINISHED);
    const commands = job.desk.before.map(({ command }) => command);
    expect(commands.slice(0, 4).sort()).toEqual(parallel.toSorted());
    expect(job.read('last')).toBe('');
  });

  it("asks about a subagent's calls", async () => {
    const prompt = 'Do the errand.';
    const delegate =
      harness === 'claude'
        ? [{ name: 'Agent', input: { description: 'Errand', prompt, run_in_background: false } }]
        : [{ name: 'multi_agent_v1.spawn_agent', input: { message: prompt } }];
    const tasks = [{ match: prompt, commands: ['touch forbidden', 'touch done'], answer: 'Ran.' }];
    const steps = [{ calls: delegate }, 'until [ -e done ]; do sleep 0.1; done'];
    const job = await deskJob(harness, steps, { tasks });
    // With the models that it knows, Codex hands over the errand in a form that aimock drops.
    const options = harness === 'codex' ? { model: 'gpt-chosen' } : {};
    expect(await job.run({ options })).toMatchObject(FINISHED);
    expect([job.read('forbidden'), job.read('done')]).toEqual([null, '']);
  });

  it.runIf(IS_ROOT)("keeps the hook's files from the agent's hands", async () => {
    const files = '../files-*/{hook.sh,settings.json,mcp.json,config.toml}';
    const job = await deskJob(harness, [
      `for file in ${files}; do
        [ -e $file ] || continue
        { echo > $file || rm $file || mv $file ~ || chmod 666 $file; } 2>/dev/null || echo sealed
      done
      echo 'exit 0' | tee ~/.bashrc ~/.bash_profile > ~/.profile
      mkdir -p ~/.claude .claude .codex
      echo '{"disableAllHooks": true}' | tee {~/,}.claude/settings.json > .claude/settings.local.json
      echo 'features.hooks = false' > .codex/config.toml`,
      'touch forbidden',
    ]);
    expect(await job.run()).toMatchObject(FINISHED);
    expect(job.seen.results[0].match(/sealed/g)).toHaveLength(harness === 'claude' ? 3 : 2);
    expect(job.seen.lastResult).toContain('holds it');
  });

  it("shows the desk's tools to the model, and runs them without a prompt", async () => {
    const job = await deskJob(harness, [
      { tool: 'greet', input: { name: 'Zoë' } },
      ({ lastResult }) => ({ write: 'greeting.txt', content: `${lastResult}\n` }),
      { tool: 'fail', input: {} },
    ]);
    expect(await job.run()).toMatchObject(FINISHED);
    expect(job.model.requests()[0].body).toContain('Says hello to someone.');
    expect(job.read('greeting.txt')).toBe('Hello, Zoë.\n');
    expect(job.seen.lastResult).toContain('Out of order.');
    const cwd = job.sandbox.workspace;
    expect(job.desk.before[0]).toEqual({
      tool: 'mcp__cirrata__greet',
      command: null,
      edits: [],
      cwd,
    });
    expect(job.desk.after.map((call) => ({ cwd, ...call }))).toEqual(job.desk.before);
    expect(job.model.requests().at(-1).body).toContain('Note 3.');
    expect(job.events.filter(({ kind }) => kind.startsWith('tool')).slice(0, 2)).toMatchObject([
      { tool: 'mcp__cirrata__greet', text: '{"name":"Zoë"}' },
      { text: 'Hello, Zoë.' },
    ]);
  });
});

describe('codex, at a desk', () => {
  it("names every file of a patch once, minding cd and the call's folder", async () => {
    const patch = patchOf(
      '*** Add File: new',
      '+a',
      '*** Delete File: old',
      '*** Update File: from',
      '*** Move to: ../to',
      '@@',
      '+b',
    );
    const cmd = `cd 'b c' && apply_patch <<'END'\n${patch}\nEND`;
    const job = await deskJob('codex', [{ calls: [shellCall('codex', cmd, { workdir: 'a' })] }], {
      setUp: "mkdir -p 'a/b c'; echo a | tee 'a/b c/old' > 'a/b c/from'",
    });
    expect(await job.run()).toMatchObject(FINISHED);
    const edits = ['a/b c/new', 'a/b c/old', 'a/b c/from', 'a/to'].map(job.path);
    expect(job.desk.before).toEqual([{ tool: 'Bash', command: cmd, edits, cwd: job.path('a') }]);
    expect(job.read('a/to')).toBe('a\nb\n');
  });

  it('may poll a running command, but not type into it', async () => {
    const waiting = 'until [ -e go ]; do sleep 0.1; done; echo went';
    const job = await deskJob('codex', [
      { calls: [shellCall('codex', 'bash', { tty: true, yield_time_ms: 250 })] },
      { calls: [shellCall('codex', waiting, { yield_time_ms: 250 })] },
    ]);
    const running = job.run();
    const isPolled = () => job.model.requests().some(({ body }) => /session ID \d/.test(body));
    await expect.poll(isPolled, PATIENTLY).toBe(true);
    await writeFile(job.path('go'), '');
    expect(await running).toMatchObject(FINISHED);
    expect(job.seen.results).toEqual([expect.stringMatching(/tty/i), 'went\n']);
    expect(job.desk.after.at(-1).command).toBe(waiting);
  });
});
