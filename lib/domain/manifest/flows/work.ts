/** What a step does: run a script, start an agent, or have Cirrata act. */
import type { Step } from '../../flows/schema.ts';
import type { Findings, Path } from '../findings.ts';
import { timeoutOf } from '../job-fields.ts';
import { ACTION_PARAMETERS, type ActionSyntax, type StepSyntax } from '../syntax/flows.ts';
import { warnOfTemplates } from './templates.ts';

const KINDS = ['run', 'script', 'agent', 'action'] as const;

const NO_DEPLOYING = 'building, releasing and deploying are not supported by this version';
const NO_NAMED_AGENTS = 'agents defined in the repository are not supported by this version';
const RUN_A_SCRIPT = 'Do it in a script step.';

const PARAMETERS_OF: Record<string, string[]> = {
  run: ['command', 'timeout', 'timeout_seconds'],
  'create-pr': ['title', 'body', 'head', 'branch', 'base', 'draft', 'dry_run'],
  notify: ['message', 'channel'],
};

interface Task {
  work: Step['work'];
  timeout?: number;
}

interface Place {
  path: Path;
  findings: Findings;
}

/** Null if it has an error. */
export function taskOf(step: StepSyntax, path: Path, findings: Findings): Task | null {
  const [kind, second] = KINDS.filter((one) => step[one] !== undefined);
  if (!kind) {
    findings.error(path, 'says nothing to do', 'Give it one of run, script, agent and action.');
    return null;
  }
  if (second) {
    findings.error([...path, second], `cannot be set with ${kind}`, 'Make it a step of its own.');
    return null;
  }
  const place = { path: [...path, kind], findings };
  if (step.action) return actionTask(step.action, place);
  if (step.agent) return agentTask(step.agent, place);
  const { script = { run: step.run } } = step;
  if (script.run !== undefined && script.command !== undefined) {
    findings.error([...place.path, 'command'], 'cannot be set with run', 'Keep one of the two.');
  }
  const text = script.run ?? script.command;
  if (text !== undefined) return scriptTask(text, timeoutOf(script), place);
  findings.error(place.path, 'has no command', 'Give it one as run.');
  return null;
}

function scriptTask(text: string, timeout: number | undefined, { path, findings }: Place): Task {
  warnOfTemplates(text, 'script', path, findings);
  return { work: { type: 'script', text }, timeout };
}

function agentTask(agent: NonNullable<StepSyntax['agent']>, place: Place): Task | null {
  const { path, findings } = place;
  if (agent.name !== undefined) {
    const what = { name: 'agent', subject: `The agent ${agent.name}`, cause: NO_NAMED_AGENTS };
    return unsupported(what, 'Give the step a prompt in place of the name.', place);
  }
  if (agent.prompt === undefined) {
    findings.error(path, 'has no prompt', 'Say what the agent is to do, as prompt.');
    return null;
  }
  warnOfTemplates(agent.prompt, 'prompt', [...path, 'prompt'], findings);
  const timeout = timeoutOf(agent) ?? timeoutOf(agent.config ?? {});
  return { work: { type: 'agent', text: agent.prompt }, timeout };
}

function actionTask(written: ActionSyntax, place: Place): Task | null {
  const { path, findings } = place;
  const { type, command, ...action } = { ...written, ...written.with };
  if (type === undefined) {
    findings.error(path, 'has no type', 'Give it one, such as run, create-pr or notify.');
    return null;
  }
  const taken = PARAMETERS_OF[type];
  if (!taken || (type === 'run' && command === undefined)) {
    const subject = taken ? 'The action run, with no command,' : `The action ${type}`;
    return unsupported({ name: type, subject, cause: NO_DEPLOYING }, RUN_A_SCRIPT, place);
  }
  const pathOf = (key: string): Path => [...path, ...(key in written ? [] : ['with']), key];
  for (const key of ACTION_PARAMETERS.filter((one) => !taken.includes(one))) {
    if (key in written || key in (written.with ?? {}))
      findings.noEffect(pathOf(key), `it for ${type}`);
  }
  if (type === 'run' && command !== undefined) {
    const text = typeof command === 'string' ? command : command.map(quoted).join(' ');
    return scriptTask(text, timeoutOf(action), place);
  }
  for (const key of ['title', 'body', 'message'] as const) {
    warnOfTemplates(action[key], 'text', pathOf(key), findings);
  }
  if (type === 'notify') {
    const { message = 'A run has reached its notify step.', channel = null } = action;
    return { work: { type, message, channel } };
  }
  const { title = null, body = null, base = null, draft = false, dry_run = false } = action;
  const head = action.head ?? action.branch ?? null;
  return { work: { type: 'create-pr', title, body, head, base, draft, dry_run } };
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

function unsupported(
  { name, subject, cause }: { name: string; subject: string; cause: string },
  remedy: string,
  { path, findings }: Place,
): Task {
  findings.warn(path, `the step will fail: ${cause}`, remedy);
  return {
    work: { type: 'unsupported', name, reason: `${subject} can't run: ${cause}. ${remedy}` },
  };
}
