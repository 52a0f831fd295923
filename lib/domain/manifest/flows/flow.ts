import { type Flow, MOST_STEPS } from '../../flows/schema.ts';
import { Inputs } from '../../runs/inputs.ts';
import { problemsIn } from '../explain.ts';
import type { Findings, Path } from '../findings.ts';
import { gitOf, given, harnessOf, hintsOf } from '../job-fields.ts';
import type { Settings } from '../schema.ts';
import { checkGit } from '../settings.ts';
import { FlowHead, fieldsOf, StepSyntax } from '../syntax/flows.ts';
import { linksOf } from './graph.ts';
import { type Inherited, stepOf, variablesOf } from './steps.ts';
import { triggersOf } from './triggers.ts';

/** A run's row holds its steps' actions and conditions, beside its event and its inputs. */
const LARGEST_ACTIONS_BYTES = 64 * 1024;

/** A part with an error, which `checkFields` has reported, is left out: the rest is still checked. */
export function flowOf(
  { kind, name }: Pick<Flow, 'kind' | 'name'>,
  written: unknown,
  settings: Settings,
  findings: Findings,
): Flow {
  const path = [`${kind}s`, name];
  const definition = fieldsOf(written);
  const head = FlowHead.safeParse(written).data ?? {};
  const { max_cost, max_tokens, ...hints } = hintsOf(head, path, findings);
  const inherited: Inherited = {
    harness: harnessOf(head, path, findings),
    hints: { ...settings.job_defaults.hints, ...hints },
    git: gitOf(head, path, findings),
    variables: variablesOf(head, path, findings),
    defaultHarness: settings.harness,
  };
  checkGit(inherited.git ?? {}, [...path, 'git'], findings);
  if (head.env && head.environment && head.env !== head.environment) {
    findings.error([...path, 'environment'], 'differs from env', 'Keep one of the two.');
  }
  const { steps = [] } = definition;
  if (steps === null || (Array.isArray(steps) && steps.length === 0)) {
    // Eve takes a workflow that has no such field.
    const severity = kind === 'workflow' && !('steps' in definition) ? 'idle error' : 'error';
    findings.add(
      severity,
      [...path, 'steps'],
      'must have a step',
      'Add one, such as `- run: make`.',
    );
  }
  return {
    kind,
    name,
    triggers: triggersOf(head, path, findings),
    env_name: head.env ?? head.environment ?? null,
    needs_approval: head.approval ?? false,
    inputs: inputsOf(head, [...path, 'inputs'], findings),
    caps: given({ max_cost, max_tokens }),
    steps: stepsOf(steps, inherited, [...path, 'steps'], findings),
    definition,
  };
}

function stepsOf(
  written: unknown,
  inherited: Inherited,
  path: Path,
  findings: Findings,
): Flow['steps'] {
  if (!Array.isArray(written) || written.length > MOST_STEPS) return [];
  const steps = linksOf(written, path, findings).flatMap((link, index) => {
    const step = StepSyntax.safeParse(written[index]).data;
    return (step && stepOf(step, link, inherited, [...path, index], findings)) ?? [];
  });
  const actions = steps.map(({ work, condition }) => ['text' in work ? null : work, condition]);
  if (Buffer.byteLength(JSON.stringify(actions)) > LARGEST_ACTIONS_BYTES) {
    const message = `its actions and conditions are over ${LARGEST_ACTIONS_BYTES / 1024} KB in all`;
    findings.error(path, message, 'Shorten their texts.');
  }
  return steps;
}

function inputsOf({ inputs = {} }: FlowHead, path: Path, findings: Findings): Flow['inputs'] {
  const declared = Object.entries(inputs);
  const defaults = Object.fromEntries(declared.map(([name, input]) => [name, input.default]));
  for (const { message, remedy } of problemsIn(Inputs, defaults, path)) {
    findings.error(path, message, remedy);
  }
  return Object.fromEntries(
    declared.map(([name, input]) => [
      name,
      {
        is_required: input.required ?? false,
        ...given({ default: input.default }),
        from: input.from?.split('.').slice(2) ?? null,
      },
    ]),
  );
}
