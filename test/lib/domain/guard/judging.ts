import { readFileSync } from 'node:fs';
import { judge } from '../../../../lib/domain/guard/judge.ts';
import { NO_GUARD_SETTINGS } from '../../../../lib/domain/guard/schema.ts';

export const WORKSPACE = '/srv/arm/sandbox/workspace';

const CIRCUMSTANCES = {
  workspace: WORKSPACE,
  home: '/srv/arm/sandbox/home',
  tmp: '/srv/arm/sandbox/tmp',
  policy: 'auto_edit',
  settings: NO_GUARD_SETTINGS,
  protectedBranches: ['release'],
  secretVariables: ['DATABASE_URL'],
  isScript: false,
  followLinks: (path) => path,
};

/** `call` is a command, or the fields of a call. */
export function judged(call, circumstances = {}) {
  const fields = typeof call === 'string' ? { command: call } : call;
  return judge(
    { command: null, cwd: WORKSPACE, edits: [], url: null, ...fields },
    { ...CIRCUMSTANCES, ...circumstances },
  );
}

/** The action and the rule, as the tables write them. */
export function verdict(call, circumstances = {}) {
  const { action, rule } = judged(call, circumstances);
  return rule === null ? action : `${action} ${rule}`;
}

export function casesIn(file) {
  let expected;
  const lines = readFileSync(new URL(file, import.meta.url), 'utf8').split('\n');
  return lines.flatMap((line) => {
    if (line.startsWith('== ')) expected = line.slice(3);
    else if (line !== '' && expected) return [{ command: line.replaceAll('⏎', '\n'), expected }];
    return [];
  });
}
