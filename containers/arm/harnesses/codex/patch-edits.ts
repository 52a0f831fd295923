import { isAbsolute, resolve } from 'node:path';
import { hasHole } from '../../../../lib/domain/guard/shell/holes.ts';
import { readCommand } from '../../../../lib/domain/guard/shell/read.ts';

const FILE_HEADER = /^[ \t]*\*\*\* (?:(?:Add|Update|Delete) File|Move to): ([^\n]+)/gm;
const PATCH_PROGRAM = /^apply_?patch$/;

/** The files that a patch names. Where the folder is unknown, only those given in full. */
export function editsOfPatch(patch: string, folder: string | null): string[] {
  const paths = [...patch.matchAll(FILE_HEADER)].map(([, path = '']) => path.trim());
  const known = paths.filter((path) => folder !== null || isAbsolute(path));
  return [...new Set(known.map((path) => resolve(folder ?? '/', path)))];
}

/** The files of each patch that a shell command plainly hands to `apply_patch`. */
export function editsOfCommand(script: string, startFolder: string): string[] {
  if (!script.includes('*** Begin Patch')) return [];
  const { invocations } = readCommand(script, {
    cwd: startFolder,
    workspace: startFolder,
    variables: {},
    isSet: () => true,
  });
  const edits = invocations
    .filter(({ program }) => PATCH_PROGRAM.test(program))
    .flatMap(({ args, input, cwd }) => {
      const isFolderKnown = !hasHole(cwd) && !/[*?]/.test(cwd);
      return editsOfPatch([input, ...args].join('\n'), isFolderKnown ? cwd : null);
    });
  return [...new Set(edits)].filter((path) => !hasHole(path));
}
