/** A step, with what its flow and the defaults set for it merged in. */
import type { Step } from '../../flows/schema.ts';
import { HarnessName } from '../../harnesses/catalog.ts';
import { EnvOverrides, isReserved } from '../../jobs/environment.ts';
import { contradictionsIn, type GitChoices, withGitDefaults } from '../../jobs/git-policy.ts';
import { isBrokered } from '../../secrets/rules.ts';
import type { Findings, Path } from '../findings.ts';
import { gitOf, given, type HarnessChoice, harnessOf, hintsOf } from '../job-fields.ts';
import type { Settings } from '../schema.ts';
import type { FlowHead, StepSyntax } from '../syntax/flows.ts';
import type { Link } from './graph.ts';
import { warnOfTemplates } from './templates.ts';
import { taskOf } from './work.ts';

/** For an agent step of a project whose jobs are scripts unless they say otherwise. */
const FIRST_AGENT = 'claude';

const FOR_AGENTS = ['harness', 'harness_preference', 'harness_options'];
const FOR_ARMS = ['hints', 'git', 'env_overrides', 'timeout', 'timeout_seconds'];
const IDLE_FIELDS: Record<Step['work']['type'], string[]> = {
  agent: [],
  script: FOR_AGENTS,
  'create-pr': [...FOR_AGENTS, ...FOR_ARMS],
  notify: [...FOR_AGENTS, ...FOR_ARMS],
  unsupported: [],
};

/** What a flow hands down to its steps. */
export interface Inherited {
  harness: HarnessChoice;
  hints: Step['hints'];
  git: GitChoices | undefined;
  variables: Record<string, string>;
  defaultHarness: Settings['harness'];
}

/** Null if it has an error. */
export function stepOf(
  written: StepSyntax,
  link: Link,
  inherited: Inherited,
  path: Path,
  findings: Findings,
): Step | null {
  const task = taskOf(written, path, findings);
  const hints = hintsOf(written, path, findings);
  const git = gitOf(written, path, findings);
  const policy = git || inherited.git ? withGitDefaults(inherited.git ?? {}, git) : null;
  for (const { field, other, message } of policy ? contradictionsIn(policy) : []) {
    findings.error([...path, 'git', field], message, `Change it, or git.${other}.`);
  }
  const env_overrides = { ...inherited.variables, ...variablesOf(written, path, findings) };
  const [issue] = EnvOverrides.safeParse(env_overrides).error?.issues ?? [];
  if (issue) {
    const message = `its variables, with its flow's and its secrets' names, ${issue.message}`;
    findings.error(path, message, 'Keep long values in a secret.');
  }
  if (!task) return null;
  for (const field of IDLE_FIELDS[task.work.type].filter((one) => one in written)) {
    findings.noEffect([...path, field], `it for a ${task.work.type} step`);
  }
  return {
    ...link,
    work: task.work,
    needs_approval: written.approval ?? false,
    hints: { ...inherited.hints, ...hints, ...given({ timeout_seconds: task.timeout }) },
    git: policy,
    env_overrides,
    harness: null,
    harness_options: null,
    ...(task.work.type === 'agent' && agentOf(written, inherited, path, findings)),
  };
}

/** A required secret that Cirrata uses on the job's behalf is only checked for. */
export function variablesOf(
  { requires, env_overrides = {} }: FlowHead | StepSyntax,
  path: Path,
  findings: Findings,
): Record<string, string> {
  for (const [name, value] of Object.entries(env_overrides)) {
    warnOfTemplates(value, 'variable', [...path, 'env_overrides', name], findings);
  }
  const secrets = (requires?.secrets ?? [])
    .filter((key) => !isReserved(key) && !isBrokered({ key }))
    .map((key) => [key, `\${secret.${key}}`]);
  return { ...Object.fromEntries(secrets), ...env_overrides };
}

function agentOf(
  written: StepSyntax,
  inherited: Inherited,
  path: Path,
  findings: Findings,
): Partial<Step> {
  const { agent = {} } = written;
  const { harness, options } = [
    harnessOf(written, path, findings),
    harnessOf(agent.config ?? {}, [...path, 'agent', 'config'], findings),
    harnessOf(agent, [...path, 'agent'], findings),
  ].reduce(overlaid, inherited.harness);
  if (harness === 'script') {
    const remedy = 'Name another harness for it, or make it a script step.';
    findings.error([...path, 'agent'], 'the harness script would run its prompt with bash', remedy);
  }
  const name = harness ?? (inherited.defaultHarness === 'script' ? FIRST_AGENT : null);
  const known = HarnessName.nullable().safeParse(name);
  if (known.success) {
    return {
      harness: known.data,
      harness_options: Object.keys(options).length > 0 ? options : null,
    };
  }
  const reason = `The harness ${name} is not supported by this version. Choose claude or codex.`;
  return { work: { type: 'unsupported', name: 'agent', reason } };
}

/** A model belongs to its harness, and would be wrong for another. */
function overlaid(under: HarnessChoice, over: HarnessChoice): HarnessChoice {
  const harness = over.harness ?? under.harness;
  const isSame = (under.harness ?? harness) === harness;
  return { harness, options: { ...(isSame && under.options), ...over.options } };
}
