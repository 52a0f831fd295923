/** The `guard` section of the manifest. */
import { z } from 'zod';
import { ClaimPath } from '../claims/paths.ts';
import { singleLine } from '../input/fields.ts';
import { OWN_ANSWERS, RULES } from './rules/table.ts';
import { GuardAction, type GuardSettings, SECRET_IN_COMMIT } from './schema.ts';

/** Each is tried on every invocation, and all are stored in the project's row. */
const MOST_ENTRIES = 50;
const LONGEST_TEXT = 300;
const NAME_RULE = 'must be at most 60 lower-case letters, digits and dashes';
const SUBJECT_RULE = 'must have a command, a path or both';
const LIFTABLE = [...Object.keys(RULES), SECRET_IN_COMMIT];
const RuleAction = GuardAction.exclude(['allow']);

const Name = z.string(NAME_RULE).regex(/^[a-z\d][a-z\d-]{0,59}$/, NAME_RULE);

// A pattern with these would match nothing, and a rule would be off without anyone knowing.
const CommandPattern = singleLine(LONGEST_TEXT).refine(
  (text) => !/["']|(?:^|\s)(?:\|\|?|&&|;|[<>]+)(?:\s|$)/.test(text),
  'must be one program and its arguments, without quotes, pipes or redirects',
);

const subject = {
  command: CommandPattern.nullable().default(null),
  path: ClaimPath.nullable().default(null),
};

function hasSubject({ command, path }: { command: string | null; path: string | null }): boolean {
  return command !== null || path !== null;
}

const Rule = z
  .strictObject({
    name: Name,
    ...subject,
    action: z.enum(RuleAction.options, `must be one of ${RuleAction.options.join(', ')}`),
    reason: singleLine(LONGEST_TEXT).nullable().default(null),
  })
  .refine(hasSubject, SUBJECT_RULE);

const Exception = z.strictObject({ rule: Name, ...subject }).refine(hasSubject, SUBJECT_RULE);

const TOO_MANY = `must have at most ${MOST_ENTRIES} entries`;

export const GuardSection = z
  .strictObject({
    rules: z.array(Rule).max(MOST_ENTRIES, TOO_MANY).nullish(),
    allow: z.array(Exception).max(MOST_ENTRIES, TOO_MANY).nullish(),
  })
  .nullish()
  .transform((section, context): GuardSettings => {
    const settings = { rules: section?.rules ?? [], allow: section?.allow ?? [] };
    for (const problem of problemsIn(settings)) context.addIssue({ code: 'custom', ...problem });
    return settings;
  });

interface Problem {
  path: (string | number)[];
  message: string;
}

function* problemsIn({ rules, allow }: GuardSettings): Generator<Problem> {
  const names = rules.map(({ name }) => name);
  for (const [index, name] of names.entries()) {
    const path = ['rules', index, 'name'];
    if ([...LIFTABLE, ...Object.values(OWN_ANSWERS)].includes(name)) {
      yield { path, message: 'is the name of a built-in rule; choose another' };
    }
    if (names.indexOf(name) < index) yield { path, message: 'is the name of an earlier rule' };
  }
  for (const [index, { rule, command }] of allow.entries()) {
    if (![...LIFTABLE, ...names].includes(rule)) {
      const message = 'must name a rule of this project, or one that `cirrata guard rules` lists';
      yield { path: ['allow', index, 'rule'], message };
    }
    if (rule === SECRET_IN_COMMIT && command !== null) {
      yield { path: ['allow', index, 'command'], message: `${rule} takes only a path` };
    }
  }
}
