import { readGit } from '../effects/git.ts';
import { Options } from '../shell/options.ts';
import { matchesWildcards } from '../wildcards.ts';
import { type Check, type Finding, when } from './check.ts';

const PUSH_VALUED = '-o --push-option --repo --receive-pack --exec';
/** `HEAD~2`, `@^`, `main~1`; but `HEAD~0` and `HEAD^0` are HEAD itself. */
const ANCESTOR = /[~^](?!0$|\{)/;

export const checkGit: Check = ({ program, args, cwd }, { protectedBranches, places }) => {
  if (program !== 'git') return [];
  const { verb, args: rest, folder } = readGit(args, cwd);
  if (verb === 'push') return checkPush(new Options(rest, PUSH_VALUED), protectedBranches);
  const options = new Options(rest);
  if (verb === 'reset') {
    const goesBack = ANCESTOR.test(options.operands[0] ?? '');
    return when(options.hasStartOf('--hard') && goesBack, 'discard-commits');
  }
  // Elsewhere it is a repository that the job made for a trial.
  const isProject = places.inRepository(places.locate(folder, '.') ?? '/') !== null;
  if (!['branch', 'update-ref'].includes(verb) || !options.has('-d -D --delete') || !isProject)
    return [];
  return options.operands
    .map((ref) => ref.replace(/^refs\/heads\//, ''))
    .filter((branch) => protectedBranches.includes(branch))
    .map((subject) => ({ rule: 'delete-branch', subject }));
};

function checkPush(options: Options, protectedBranches: string[]): Finding[] {
  if (options.has('-n --dry-run')) return [];
  const isForced = options.has('-f') || options.hasStartOf('--force-with-lease');
  if (options.hasStartOf('--mirror') || (isForced && options.has('--all --branches'))) {
    return [{ rule: 'force-push' }];
  }
  const refspecs = options.operands.slice(1);
  if (refspecs.length === 0) return when(isForced, 'force-push-unnamed');
  return refspecs.flatMap((refspec): Finding[] => {
    const target = refspec
      .slice(refspec.indexOf(':') + 1)
      .replace(/^\+?(?:refs\/)?(?:heads\/)?/, '');
    const subject = protectedBranches.find((branch) => matchesWildcards(target, branch));
    const deletes = options.has('-d') || options.hasStartOf('--delete') || /^\+?:/.test(refspec);
    if (deletes) return subject ? [{ rule: 'delete-branch', subject }] : [];
    if (!isForced && !refspec.startsWith('+')) return [];
    if (subject) return [{ rule: 'force-push', subject }];
    return when(target === 'HEAD' || target === '@', 'force-push-unnamed');
  });
}
