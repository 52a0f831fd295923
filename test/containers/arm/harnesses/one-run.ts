// A program that runs one CLI in a new repository, resumes it compacted in another if it parks, and
// prints what came of it.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { runHarness } from '../../../../containers/arm/harnesses/run-harness.ts';
import { Sandbox } from '../../../../containers/arm/sandbox/sandbox.ts';
import { recordingGate } from '../broker/recording-gate.ts';
import { recordingDesk } from '../desk/recording-desk.ts';

const [harness, baseUrl, toolsFolder, parent] = process.argv.slice(2);
const events = [];

async function runIn(name, conversation) {
  const sandbox = await Sandbox.create(join(parent, name));
  try {
    execFileSync('git', ['init', '-q'], { cwd: sandbox.workspace });
    await sandbox.handOver();
    const outcome = await runHarness({
      harness,
      prompt: 'Do the task.',
      resumedPrompt: 'Go on.',
      conversation,
      desk: recordingDesk(),
      gate: recordingGate(),
      compacts: true,
      contextTokens: null,
      onStart: () => undefined,
      options: {},
      credential: { key: 'dummy', baseUrl },
      privateRanges: ['127.0.0.0/8'],
      environment: {},
      sandbox,
      toolsFolder,
      signal: new AbortController().signal,
      onEvent: async (event) => void events.push(event),
    });
    return { ...outcome, hasOwnUser: sandbox.hasOwnUser };
  } finally {
    await sandbox.wipe();
  }
}

const first = await runIn('first', null);
const { conversation, ...outcome } = first.parked
  ? await runIn('second', first.conversation)
  : first;
const lastOutput = events.findLast(({ kind }) => kind === 'tool_result')?.text.trim();
const statuses = events.filter(({ kind }) => kind === 'status').map(({ text }) => text);
console.log(JSON.stringify({ ...outcome, lastOutput, statuses }));
