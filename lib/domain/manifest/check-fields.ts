/** Goes through a manifest beside its syntax, for the fields that are unknown or have no effect. */
import { z } from 'zod';
import { isMapping } from '../input/yaml-content.ts';
import { problemsIn } from './explain.ts';
import type { Findings, Path } from './findings.ts';
import { chooseFrom, lookalike } from './lookalike.ts';

/** What other systems call our fields. */
const OTHER_NAMES = new Map([
  ['needs', 'depends_on'],
  ['if', 'condition'],
  ['when', 'condition'],
  ['on', 'trigger'],
  ['jobs', 'steps'],
  ['env', 'env_overrides'],
  ['variables', 'env_overrides'],
  ['secrets', 'requires'],
  ['schedule', 'cron'],
  ['tz', 'timezone'],
  ['base', 'base_branch'],
  ['types', 'action'],
  ['timeout-minutes', 'timeout'],
]);

/** Left alone, these would let work land unchecked. */
const NEAR_MISSES = [
  { letters: /^x?cir+at+a$/, message: 'must be spelt x-cirrata', remedy: 'Type the name anew.' },
  {
    letters: /^verify$/,
    message: 'belongs under x-cirrata',
    remedy: 'Move it there, indented with plain spaces.',
  },
];

const FLOW_SECTIONS: PropertyKey[] = ['pipelines', 'workflows', 'environments'];

/** Fields of flows at the wrong indentation. Without the first two, more would run than was meant. */
const HOMES = [
  {
    keys: /^approval$/,
    kind: 'error',
    within: null,
    home: 'on a step, a pipeline, a workflow or an environment',
  },
  {
    keys: /^((base_)?branch(es)?|tags?|actions?)$/,
    kind: 'error',
    within: 'trigger',
    home: 'under github',
  },
  {
    keys: /^(branch(es)?|tags)$/,
    kind: 'warning',
    within: null,
    home: 'under trigger.github, or under git',
  },
  {
    keys: /^(github|cron|system|app|slack)$/,
    kind: 'warning',
    within: null,
    home: 'under trigger',
  },
  { keys: /^(schedule|timezone)$/, kind: 'warning', within: null, home: 'under trigger.cron' },
  { keys: /^(depends_on|condition|requires)$/, kind: 'warning', within: null, home: 'on the step' },
] as const;

interface Walk {
  findings: Findings;
  /** Inside a field that has no effect. */
  isIdle: boolean;
}

export function checkFields(schema: z.ZodType, content: unknown, findings: Findings): void {
  for (const { path, message, remedy } of problemsIn(schema, content, [])) {
    findings.error(path, message, remedy);
  }
  visit(schema, content, [], { findings, isIdle: false });
}

function visit(schema: z.core.$ZodType, value: unknown, path: Path, walk: Walk): void {
  if (value === null) return;
  if (schema instanceof z.ZodCatch) visitIdle(schema.unwrap(), value, path, walk);
  else if (schema instanceof z.ZodObject && isMapping(value))
    visitFields(schema, value, path, walk);
  else if (schema instanceof z.ZodRecord && isMapping(value)) {
    // A record drops this key without a word, and without checking its value.
    if (!walk.isIdle && Object.hasOwn(value, '__proto__')) {
      walk.findings.error([...path, '__proto__'], 'cannot be a name', 'Rename it.');
    }
    for (const key of Object.keys(value)) visit(schema.valueType, value[key], [...path, key], walk);
  } else if (schema instanceof z.ZodArray && Array.isArray(value)) {
    for (const [index, item] of value.entries())
      visit(schema.element, item, [...path, index], walk);
  } else for (const inner of wrappedBy(schema)) visit(inner, value, path, walk);
}

function wrappedBy(schema: z.core.$ZodType): readonly z.core.$ZodType[] {
  if (schema instanceof z.ZodUnion) return schema.options;
  if (schema instanceof z.ZodPipe)
    return [schema.in instanceof z.ZodTransform ? schema.out : schema.in];
  const isWrapper =
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodNullable ||
    schema instanceof z.ZodDefault;
  return isWrapper ? [schema.unwrap()] : [];
}

function visitIdle(schema: z.core.$ZodType, value: unknown, path: Path, walk: Walk): void {
  const { findings } = walk;
  if (!walk.isIdle) findings.noEffect(path);
  for (const problem of problemsIn(z.optional(schema), value, path)) {
    findings.add('idle error', problem.path, problem.message, problem.remedy);
  }
  visit(schema, value, path, { findings, isIdle: true });
}

function visitFields(
  schema: z.ZodObject,
  fields: Record<string, unknown>,
  path: Path,
  walk: Walk,
): void {
  const known = Object.keys(schema.shape);
  for (const [key, value] of Object.entries(fields)) {
    const place = [...path, key];
    if (known.includes(key)) visit(schema.shape[key], value, place, walk);
    else if (schema.def.catchall instanceof z.ZodNever) {
      walk.findings.error(place, 'is not a known setting', chooseFrom(key, known));
    } else reportUnknown(key, known, place, walk);
  }
}

function reportUnknown(key: string, known: string[], path: Path, { findings, isIdle }: Walk): void {
  const plain = key
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z]/g, '');
  const miss = path.length === 1 && NEAR_MISSES.find(({ letters }) => letters.test(plain));
  // Compose's convention for a field of one's own, such as one that holds anchors.
  const isExtension = key.startsWith('x-');
  const candidates = known.filter((name) => !isExtension || name.startsWith('x-'));
  const meant = known.find((name) => name === OTHER_NAMES.get(key)) ?? lookalike(key, candidates);
  const message = 'is not a known field, and has no effect';
  const isInFlow = !isIdle && FLOW_SECTIONS.includes(path[0] ?? '');
  const misplaced =
    isInFlow &&
    HOMES.find(({ keys, within }) => keys.test(key) && (!within || path.includes(within)));
  if (miss) findings.error(path, miss.message, miss.remedy);
  else if (meant) findings.warn(path, message, `Did you mean ${meant}?`);
  else if (misplaced)
    findings.add(misplaced.kind, path, `belongs ${misplaced.home}`, 'Check its indentation.');
  else if (!isIdle && !isExtension) findings.add('unknown', path, message, 'It is kept as it is.');
}
