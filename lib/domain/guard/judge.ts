import { messageOf } from '../errors.ts';
import type { Circumstances, GuardedCall } from './circumstances.ts';
import { firstNotReading } from './rules/read-only.ts';
import { OWN_ANSWERS, RULES } from './rules/table.ts';
import { GuardAction, type Judgement, type PermissionPolicy } from './schema.ts';
import type { Reading } from './shell/invocation.ts';
import { readCommand } from './shell/read.ts';
import { isSecretOf, shortened, verdictsOn } from './verdicts.ts';

export type { Circumstances, GuardedCall };

/** Twice the longest script that a job can have, which leaves room for a large heredoc. */
const LONGEST_COMMAND = 2 * 1024 * 1024;
const ALLOWED: Judgement = { action: 'allow', rule: null, reason: 'No rule is against this.' };
const RULE_ORDER = Object.keys(RULES);

/** What to do about a call, before it runs. Never throws: what can't be judged is denied. */
export function judge(call: GuardedCall, circumstances: Circumstances): Judgement {
  try {
    const { reading, problem } = read(call, circumstances);
    let hardest = problem ?? ALLOWED;
    for (const verdict of verdictsOn(call, reading, circumstances)) {
      if (outranks(verdict, hardest)) hardest = verdict;
    }
    return underPolicy(hardest, circumstances.policy, call, reading);
  } catch (error) {
    return unreadable(`could not be judged (${shortened(messageOf(error))})`, 'Try a simpler one.');
  }
}

function read(
  { command, cwd }: GuardedCall,
  circumstances: Circumstances,
): { reading: Reading; problem: Judgement | null } {
  const { workspace, home, tmp, isScript } = circumstances;
  const isTooLong = (command?.length ?? 0) > LONGEST_COMMAND;
  const reading = readCommand(isTooLong ? '' : (command ?? ''), {
    cwd,
    workspace,
    variables: { HOME: home, TMPDIR: tmp },
    isSet: isSecretOf(circumstances),
  });
  const excess = isTooLong ? `is over ${LONGEST_COMMAND} characters long` : reading.tooComplex;
  if (excess) return { reading, problem: unreadable(excess, 'Split it into smaller ones.') };
  const [syntaxError] = reading.syntaxErrors;
  if (syntaxError === undefined) return { reading, problem: null };
  const problem = unreadable(`is not valid bash (${shortened(syntaxError)})`, 'Correct it.');
  // bash stops at the error and reports it, which tells a script's author more.
  return { reading, problem: isScript ? { ...problem, action: 'warn' } : problem };
}

function unreadable(problem: string, remedy: string): Judgement {
  const reason = `The command ${problem}. ${remedy}`;
  return { action: 'deny', rule: OWN_ANSWERS.unreadable, reason };
}

function hardness(action: GuardAction): number {
  return GuardAction.options.indexOf(action);
}

/** With the same action, a project's rule goes before the built-in ones. */
function outranks(one: Judgement, other: Judgement): boolean {
  if (one.action !== other.action) return hardness(one.action) > hardness(other.action);
  return RULE_ORDER.indexOf(one.rule ?? '') < RULE_ORDER.indexOf(other.rule ?? '');
}

function underPolicy(
  judged: Judgement,
  policy: PermissionPolicy,
  { command, edits }: GuardedCall,
  reading: Reading,
): Judgement {
  const isBelow = (action: GuardAction): boolean => hardness(judged.action) < hardness(action);
  if (policy === 'yolo' && (judged.action === 'confirm' || judged.action === 'pause')) {
    const reason = `${judged.reason.replace(/[.\s]*$/, '.')} This job's policy asks nobody, so it is denied.`;
    return { ...judged, action: 'deny', reason };
  }
  if (policy === 'default' && isBelow('confirm') && (command !== null || edits.length > 0)) {
    const reason = "Under this job's policy, a person approves each command and edit.";
    return { action: 'confirm', rule: OWN_ANSWERS.policyDefault, reason };
  }
  const obstacle = policy === 'never' && (edits.length > 0 ? 'an edit' : firstNotReading(reading));
  if (obstacle && isBelow('deny')) {
    const reason = `This job may only read, which rules out ${shortened(obstacle)}. Describe the change in your result.`;
    return { action: 'deny', rule: OWN_ANSWERS.policyNever, reason };
  }
  return judged;
}
