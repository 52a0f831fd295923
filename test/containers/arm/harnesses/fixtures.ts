import { onTestFinished } from 'vitest';
import { runHarness } from '../../../../containers/arm/harnesses/run-harness.ts';
import { LogEvent } from '../../../../lib/domain/logs/events.ts';
import { startScriptedModel } from '../../../../lib/local/demo/scripted-model.ts';
import { TOOLS_FOLDER } from '../../../support/tools.ts';
import { recordingGate } from '../broker/recording-gate.ts';
import { readySandbox } from '../sandbox/fixtures.ts';

export const REAL_KEY = 'real-key-5f1d0c9e7a3b';
export const ANSWER = 'All done.';

const GIT_IDENTITY = {
  GIT_AUTHOR_NAME: 'Agent',
  GIT_AUTHOR_EMAIL: 'agent@example.com',
  GIT_COMMITTER_NAME: 'Agent',
  GIT_COMMITTER_EMAIL: 'agent@example.com',
};

/** Sets a harness up to run `commands` and answer: a CLI through a model, `script` directly. */
export async function prepareJob(harness, commands, setUp = 'git init -q', otherTasks = []) {
  const sandbox = await readySandbox(setUp);
  const model = await startScriptedModel([...otherTasks, { match: '', commands, answer: ANSWER }], {
    acceptedKey: REAL_KEY,
  });
  onTestFinished(() => model.stop());
  const events = [];
  const gate = recordingGate();
  const stopper = new AbortController();
  const isScript = harness === 'script';

  function run(overrides = {}) {
    return runHarness({
      harness,
      prompt: isScript ? [...commands, `printf '${ANSWER}'`].join('\n') : 'Do the task.',
      resumedPrompt: null,
      conversation: null,
      desk: null,
      gate: isScript ? null : gate,
      compacts: false,
      contextTokens: null,
      onStart: () => undefined,
      options: {},
      credential: isScript ? null : { key: REAL_KEY, baseUrl: model.url },
      privateRanges: ['127.0.0.0/8'],
      environment: GIT_IDENTITY,
      sandbox,
      toolsFolder: TOOLS_FOLDER,
      signal: stopper.signal,
      onEvent: async (event) => void events.push(LogEvent.parse(event)),
      ...overrides,
    });
  }
  return { sandbox, model, events, gate, run, abort: () => stopper.abort() };
}
