import { GitPolicy } from '../../../lib/domain/jobs/git-policy.ts';

const NOTIFY = { type: 'notify', message: 'Done.', channel: null };

/** A pipeline of two or three steps, most often for the one environment that all share. */
export function anyDefinition(random) {
  const step = (name, depends_on) => ({
    name,
    depends_on,
    work: random.chance(0.2) ? NOTIFY : { type: random.pick(['script', 'agent']), text: 'Do it.' },
    needs_approval: random.chance(0.15),
    condition: null,
    harness: 'claude',
    harness_options: null,
    hints: {},
    env_overrides: {},
    git: GitPolicy.parse({}),
  });
  const steps = [step(random.pick(['first', 'failer']), [])];
  const [{ name }] = steps;
  steps.push(step('second', random.pick([[], [name]])));
  if (random.chance(0.4)) steps.push(step('last', [name, 'second']));
  const env_name = random.chance(0.8) ? 'staging' : null;
  const flow = { kind: 'pipeline', name: 'ci', env_name, inputs: {}, caps: {}, steps };
  return {
    flow: { ...flow, needs_approval: random.chance(0.25) },
    environments: {},
    manifest_hash: null,
  };
}
