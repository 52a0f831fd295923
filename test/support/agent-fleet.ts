import { startScriptedModel } from '../../lib/local/demo/scripted-model.ts';
import { MANIFEST, startPlan } from './plan-project.ts';
import { startCirrata } from './running-cirrata.ts';

/** A real `cirrata up` whose real CLIs talk to a scripted model. */
export async function startAgentFleet(arms, key = 'dummy') {
  const tasks = [];
  const model = await startScriptedModel(tasks);
  const cirrata = await startCirrata({ arms });
  for (const provider of ['ANTHROPIC', 'OPENAI']) {
    await cirrata.post('/system/secrets', { key: `${provider}_API_KEY`, value: key });
    await cirrata.post('/system/secrets', { key: `${provider}_BASE_URL`, value: model.url });
  }

  /** Gives a task's text, and what the model has been told in it so far. */
  function script(commands, answer = 'Done.', text = `Task <${tasks.length}>`) {
    const task = { text, results: [], prompts: [] };
    const noting = (step) => (soFar) => {
      Object.assign(task, { results: soFar.results, prompts: soFar.prompts });
      return typeof step === 'function' ? step(soFar) : step;
    };
    tasks.push({ match: task.text, commands: [...commands, null].map(noting), answer });
    return task;
  }

  return {
    cirrata,
    model,
    script,
    project(harness, settings = {}, files = {}) {
      const manifest = JSON.stringify({
        'x-cirrata': settings,
        'x-eve': { defaults: { harness } },
      });
      return startPlan(cirrata, '', {}, { [MANIFEST]: manifest, ...files });
    },
    /** Adds a job for the project's CLI, which lands. */
    async give({ land }, commands, fields = {}) {
      const task = script(commands, fields.answer);
      // A CLI shows the model the last commits, whose subjects must not match a script.
      const title = 'A scripted job';
      const { answer: _, ...rest } = fields;
      return Object.assign(task, await land(task.text, { harness: null, title, ...rest }));
    },
    async stop() {
      await cirrata.stop();
      await model.stop();
    },
  };
}

export const call = (tool, input = {}) => ({ tool, input });

/** Steps that append a line by the CLI's edit tool, and wait whenever that is not let through. */
export function appendInTurn(file, line) {
  const edit = { append: file, line };
  const next = ({ lastResult }) => {
    if (/edit was refused/.test(lastResult)) return call('wait_for_claims');
    return /being parked|Nothing is in your way/.test(lastResult) ? edit : null;
  };
  return [edit, next, next, next, next];
}
