/** Holds a call against the built-in rules and the project's. */
import type { Circumstances, GuardedCall } from './circumstances.ts';
import { changesOf } from './effects/changes.ts';
import { Flows } from './effects/flows.ts';
import { Places } from './effects/places.ts';
import { isSecretName } from './effects/secrets.ts';
import { isLifted, projectRulesMet } from './project-rules.ts';
import type { Check, Finding, PlacedChange } from './rules/check.ts';
import { checkCode } from './rules/code.ts';
import { checkDatabases } from './rules/databases.ts';
import { checkChange, checkFiles } from './rules/files.ts';
import { checkGit } from './rules/git.ts';
import { checkMachine } from './rules/machine.ts';
import { checkAddress, checkNetwork } from './rules/network.ts';
import { checkSecrets } from './rules/secrets.ts';
import { RULES } from './rules/table.ts';
import type { Judgement } from './schema.ts';
import { forDisplay, withoutMarks } from './shell/holes.ts';
import type { Invocation, Reading } from './shell/invocation.ts';

const CHECKS: Check[] = [
  checkFiles,
  checkGit,
  checkDatabases,
  checkNetwork,
  checkCode,
  checkSecrets,
  checkMachine,
];
const ALWAYS_PROTECTED = ['main', 'master'];
/** A reason is shown in approvals and logs, and a path can be of any length. */
const LONGEST_SUBJECT = 200;

export function isSecretOf({ secretVariables }: Circumstances): (name: string) => boolean {
  return (name) => secretVariables.includes(name) || isSecretName(name);
}

/** One for each rule that is met and not lifted. */
export function* verdictsOn(
  call: GuardedCall,
  reading: Reading,
  circumstances: Circumstances,
): Generator<Judgement> {
  const places = new Places(circumstances);
  const flows = new Flows(reading, places, isSecretOf(circumstances));
  const protectedBranches = [...ALWAYS_PROTECTED, ...circumstances.protectedBranches];
  const weigh = weigher(places, circumstances);

  for (const [index, invocation] of reading.invocations.entries()) {
    const changes = changesOf(invocation).map(({ kind, word }) => {
      const path = places.locate(invocation.cwd, word, { followsLast: kind === 'write' });
      return { kind, word, path };
    });
    const printed = flows.printedBy(index);
    const evidence = { places, flows, reading, protectedBranches, changes, printed };
    const findings = CHECKS.flatMap((check) => check(invocation, evidence));
    yield* weigh(findings, invocation, changes);
  }

  const edits = call.edits.map(
    (word): PlacedChange => ({
      kind: 'write',
      word,
      path: places.locate(call.cwd, withoutMarks(word)),
    }),
  );
  const findings = [
    ...edits.flatMap((edit) => checkChange(edit, places)),
    ...(call.url === null ? [] : checkAddress(URL.parse(call.url)?.href ?? call.url)),
    ...reading.forkBombs.map((): Finding => ({ rule: 'fork-bomb' })),
  ];
  yield* weigh(findings, null, edits);
}

export function shortened(text: string): string {
  const shown = forDisplay(text);
  const cut = shown.length > LONGEST_SUBJECT ? `${shown.slice(0, LONGEST_SUBJECT)}…` : shown;
  return cut.replace(/\p{Cc}/gu, ' ').toWellFormed();
}

function weigher(
  places: Places,
  { settings, isScript }: Circumstances,
): (findings: Finding[], invocation: Invocation | null, changes: PlacedChange[]) => Judgement[] {
  return (findings, invocation, changes) => {
    const standing = findings.filter(({ rule, cause, path }) => {
      const inRepository = path === undefined ? null : places.inRepository(path);
      return !isLifted(settings, rule, cause ?? invocation, inRepository);
    });
    const changed = changes.flatMap(({ kind, path: real }) => {
      const path = real === null ? null : places.inRepository(real);
      return path === null ? [] : [{ path, takesTree: kind !== 'write' && kind !== 'replace' }];
    });
    const ofProject = projectRulesMet(settings, invocation, changed).map(
      ({ name, action, reason, command, path }) => ({
        action,
        rule: name,
        reason: reason ?? `This project has a rule about ${path ?? command}.`,
      }),
    );
    return [...standing.map((finding) => verdictOf(finding, isScript)), ...ofProject];
  };
}

function verdictOf({ rule, path, subject, isForScripts }: Finding, isScript: boolean): Judgement {
  const { action, reason } = RULES[rule];
  const about = path ?? subject;
  return {
    action: isScript && isForScripts ? 'warn' : action,
    rule,
    reason: about === undefined ? reason : `${shortened(about)}: ${reason}`,
  };
}
