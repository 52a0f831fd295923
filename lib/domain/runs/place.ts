/** A run's environment, and whether it needs a person before it starts. */
import { InvalidInput } from '../errors.ts';
import type { Event } from '../events/schema.ts';
import type { Automation, Flow, Values } from '../flows/schema.ts';
import type { RunRow } from './schema.ts';

interface Placement extends Pick<RunRow, 'env_name' | 'approval_reason'> {
  ofEnvironment: Values;
}

export function placeRun(
  flow: Flow,
  environments: Automation['environments'],
  asked: string | undefined,
  event: Event | undefined,
): Placement {
  const all = new Map(Object.entries(environments));
  const isUsual = (name: string): boolean =>
    name === flow.env_name || (flow.kind === 'pipeline' && all.get(name)?.pipeline === flow.name);
  const usual = [...all.keys()].filter(isUsual);
  const env_name = asked ?? flow.env_name ?? event?.env_name ?? null;
  if (env_name === null && usual.length > 0) {
    throw new InvalidInput(
      `env: ${flow.name} serves several environments, so name one of ${usual.join(', ')}.`,
    );
  }
  if (env_name !== null && !all.has(env_name) && !isUsual(env_name)) {
    const known = [...all.keys()].join(', ') || 'none';
    throw new InvalidInput(`env: the manifest has no environment "${env_name}". It has ${known}.`);
  }

  // Its steps are the same wherever it is sent, so another environment is no way past an approval.
  const concerned = env_name === null ? [] : [env_name, ...(isUsual(env_name) ? [] : usual)];
  const guarded = concerned.find((name) => all.get(name)?.needs_approval);
  const reasons = [
    event?.is_foreign &&
      'It comes from a pull request of a fork or a stranger, and will be given no secret.',
    guarded && `The environment ${guarded} requires approval.`,
    flow.needs_approval && `The ${flow.kind} requires approval.`,
  ];
  return {
    env_name,
    ofEnvironment: all.get(env_name ?? '')?.inputs ?? {},
    approval_reason: reasons.filter(Boolean).join(' ') || null,
  };
}
