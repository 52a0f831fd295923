import { readlinkSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { hasErrorCode } from '../../../lib/tools/error-code.ts';

/** As many as Linux follows. */
const MOST_LINKS = 40;
/** What these lead to depends on who asks, and here that is not the agent. */
const OF_THE_ASKER = /^\/(dev|proc)\//;

/** Where a write to this absolute path would land, also by a link to what is not there yet. */
export function followLinks(path: string): string {
  const left = path.split('/');
  let reached = '/';
  let links = 0;
  for (let name = left.shift(); name !== undefined; name = left.shift()) {
    const next = name === '..' ? dirname(reached) : join(reached, name);
    const target = links < MOST_LINKS && !OF_THE_ASKER.test(next) ? targetOf(next) : null;
    if (target === null) {
      reached = next;
      continue;
    }
    links++;
    if (isAbsolute(target)) reached = '/';
    left.unshift(...target.split('/'));
  }
  return reached;
}

function targetOf(path: string): string | null {
  try {
    return readlinkSync(path);
  } catch (error) {
    const noLink = [
      'EINVAL',
      'ENOENT',
      'ENOTDIR',
      'EACCES',
      'ELOOP',
      'ENAMETOOLONG',
      'ERR_INVALID_ARG_VALUE',
    ];
    if (hasErrorCode(error, ...noLink)) return null;
    throw error;
  }
}
