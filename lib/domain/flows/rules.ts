import type { Step } from './schema.ts';

type Linked = Pick<Step, 'name' | 'depends_on'>;

/** The steps that this one depends on, however indirectly. Each comes after its own. */
export function upstreamOf<One extends Linked>(steps: One[], step: Linked): One[] {
  const found = new Set<One>();
  const visit = ({ depends_on }: Linked): void => {
    for (const other of steps.filter(({ name }) => depends_on.includes(name))) {
      if (found.has(other)) continue;
      visit(other);
      found.add(other);
    }
  };
  visit(step);
  return [...found];
}

export function dependenciesFirst<One extends Linked>(steps: One[]): One[] {
  return upstreamOf(steps, { name: '', depends_on: steps.map(({ name }) => name) });
}
