import { describe, expect, it } from 'vitest';
import { startEndpoint } from '../broker/fixtures.ts';
import { REAL_KEY } from '../harnesses/fixtures.ts';
import { CLIS, deskJob, patchOf, shellCall } from './fixtures.ts';
import { recordingDesk } from './recording-desk.ts';

describe.each(CLIS)('%s, at a desk', (harness) => {
  it('asks about a write of 5 MB', async () => {
    const content = `${'é "x" \\ \t$(y);'.repeat(70)}\n`.repeat(5_000);
    const desk = recordingDesk({
      async afterTool() {
        // No model could be sent that much again.
        desk.park();
        return null;
      },
    });
    const job = await deskJob(harness, [{ write: 'big.txt', content }], { desk });
    expect(await job.run()).toMatchObject({ errorMessage: null, conversation: expect.any(Buffer) });
    expect(desk.before).toMatchObject([{ edits: [job.path('big.txt')] }]);
    expect(job.read('big.txt') === content).toBe(true);
  });

  it('refuses a call when the desk never answers', async () => {
    const desk = recordingDesk({ beforeTool: () => Promise.withResolvers().promise });
    const job = await deskJob(harness, ['touch ran'], { desk });
    expect(await job.run()).toMatchObject({ errorMessage: null });
    expect([job.read('ran'), job.seen.lastResult]).toEqual([
      null,
      expect.stringContaining('no answer'),
    ]);
  });

  it('parks while a command runs in the background', async () => {
    const background = shellCall(harness, 'sleep 900', { run_in_background: true });
    const start = harness === 'claude' ? { calls: [background] } : 'sleep 900 >&- 2>&- &';
    const steps = [start, { tool: 'wait', input: {} }];
    const { parked, conversation } = await (await deskJob(harness, steps)).run();
    const resumed = await deskJob(harness, steps);
    expect([parked, (await resumed.run({ conversation })).errorMessage]).toEqual([true, null]);
    expect([resumed.seen.lastResult, resumed.desk.before]).toEqual(['You will be woken.', []]);
  });
});

it('ends a parked Claude Code that would wait for a subagent', async () => {
  const prompt = 'Do the errand.';
  const tasks = [{ match: prompt, commands: ['touch begun; sleep 900'], answer: 'Ran.' }];
  const steps = [
    {
      calls: [{ name: 'Agent', input: { description: 'Errand', prompt, run_in_background: true } }],
    },
    'until [ -e begun ]; do sleep 0.1; done',
    { tool: 'wait', input: {} },
  ];
  const { parked, conversation } = await (await deskJob('claude', steps, { tasks })).run();
  const resumed = await deskJob('claude', steps);
  expect([parked, (await resumed.run({ conversation })).errorMessage]).toEqual([true, null]);
  expect([resumed.seen.lastResult, resumed.desk.before]).toEqual(['You will be woken.', []]);
});

// This is how its own models work, and aimock can't send such a call.
it('asks about each call that a script of Codex makes', async () => {
  const patches = ['allowed', 'forbidden'].map((name) => patchOf(`*** Add File: ${name}`, '+a'));
  const input = `await tools.exec_command({ cmd: 'true' });
    for (const patch of ${JSON.stringify(patches)}) await tools.apply_patch(patch);`;
  const items = [
    { type: 'custom_tool_call', call_id: 'a', name: 'exec', input },
    { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: 'Done.' }] },
  ];
  const model = await startEndpoint((response) => {
    const events = [
      { type: 'response.output_item.done', item: items.shift() },
      { type: 'response.completed', response: { id: 'r' } },
    ];
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.end(events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(''));
  });
  const job = await deskJob('codex', []);
  const outcome = await job.run({ credential: { key: REAL_KEY, baseUrl: model.url } });
  expect(outcome).toMatchObject({ resultText: 'Done.', errorMessage: null });
  const cwd = job.sandbox.workspace;
  const patch = { tool: 'apply_patch', command: null, cwd };
  expect(job.desk.before).toEqual([
    { tool: 'Bash', command: 'true', edits: [], cwd },
    { ...patch, edits: [job.path('allowed')], change: patches[0] },
    { ...patch, edits: [job.path('forbidden')], change: patches[1] },
  ]);
  expect([job.read('allowed'), job.read('forbidden')]).toEqual(['a\n', null]);
  expect(model.requests[1].body).toContain('holds it');
});
