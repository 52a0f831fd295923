/** How a flow's steps depend on each other. */
import { upstreamOf } from '../../flows/rules.ts';
import type { Condition } from '../../flows/schema.ts';
import type { Findings, Path } from '../findings.ts';
import { chooseFrom } from '../lookalike.ts';
import { fieldsOf, LINK_FIELDS } from '../syntax/flows.ts';

const CONDITION = /^([\w.:-]+)\s*(==|!=)\s*(?:'([^']*)'|"([^"]*)"|([\w.-]+))$/;

export interface Link {
  name: string;
  depends_on: string[];
  condition: Condition | null;
}

/** One for each step, whatever else is wrong with it. `path` leads to the list of steps. */
export function linksOf(steps: unknown[], path: Path, findings: Findings): Link[] {
  const links = steps.map(fieldsOf).map(({ name, depends_on }, index) => ({
    name: LINK_FIELDS.name.safeParse(name).data ?? `step-${index + 1}`,
    depends_on: [...new Set(LINK_FIELDS.depends_on.safeParse(depends_on).data)],
  }));
  const names = links.map(({ name }) => name);
  for (const [index, { name, depends_on }] of links.entries()) {
    if (names.indexOf(name) < index) {
      findings.error(
        [...path, index, 'name'],
        `an earlier step is named ${name} too`,
        'Rename one.',
      );
    }
    const others = [...new Set(names)].filter((other) => other !== name);
    for (const unknown of depends_on.filter((other) => !names.includes(other))) {
      const message = `there is no step "${unknown}"`;
      findings.error([...path, index, 'depends_on'], message, chooseFrom(unknown, others));
    }
  }

  const cycle = cycleIn(links);
  if (cycle) {
    findings.error(
      [...path, names.indexOf(cycle[0] ?? ''), 'depends_on'],
      `these steps wait for each other in a cycle: ${cycle.join(' → ')}`,
      'Remove one of the dependencies.',
    );
  }
  return links.map((link, index) => {
    const { condition: text } = fieldsOf(steps[index]);
    if (typeof text !== 'string' || cycle) return { ...link, condition: null };
    const upstream = upstreamOf(links, link).map(({ name }) => name);
    const condition = conditionIn(text);
    const place = [...path, index, 'condition'];
    if (!condition) {
      const remedy = "Write it as <step>.<output> == 'value', or with !=.";
      findings.error(place, "must compare a step's output with a value", remedy);
    } else if (!upstream.includes(condition.step)) {
      const isKnown = names.includes(condition.step) && condition.step !== link.name;
      const remedy = isKnown ? 'Add it to depends_on.' : chooseFrom(condition.step, upstream);
      findings.error(place, `"${condition.step}" is not a step that comes before this one`, remedy);
    }
    return { ...link, condition };
  });
}

/** A step's name may hold dots. */
function conditionIn(text: string): Condition | null {
  const [, subject = '', operator, ...values] = CONDITION.exec(text.trim()) ?? [];
  const dot = subject.lastIndexOf('.');
  if (dot < 1 || dot === subject.length - 1) return null;
  const value = values.find((one) => one !== undefined) ?? '';
  return {
    step: subject.slice(0, dot),
    key: subject.slice(dot + 1),
    is_equal: operator === '==',
    value,
  };
}

function cycleIn(links: Pick<Link, 'name' | 'depends_on'>[]): string[] | null {
  const cleared = new Set<string>();
  const follow = (name: string, trail: string[]): string[] | null => {
    if (trail.includes(name)) return [...trail.slice(trail.indexOf(name)), name];
    if (cleared.has(name)) return null;
    for (const next of links.flatMap((link) => (link.name === name ? link.depends_on : []))) {
      const cycle = follow(next, [...trail, name]);
      if (cycle) return cycle;
    }
    cleared.add(name);
    return null;
  };
  return links.reduce<string[] | null>((found, { name }) => found ?? follow(name, []), null);
}
