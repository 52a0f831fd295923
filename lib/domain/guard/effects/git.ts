import { Options } from '../shell/options.ts';
import { pathFrom } from '../shell/scope.ts';

export interface GitCall {
  verb: string;
  args: string[];
  /** Where it runs, after `-C`. */
  folder: string;
  /** The flags before the verb. */
  options: Options;
}

const VALUED = '-C -c --git-dir --work-tree --namespace --config-env';

export function readGit(args: string[], cwd: string): GitCall {
  const options = new Options(args, VALUED, { endAtOperand: true });
  const [verb = '', ...rest] = options.operands;
  const folder = options.values('-C --work-tree').reduce(pathFrom, cwd);
  return { verb, args: rest, folder, options };
}
