/** Who gets what a program prints. `command` is a pipe or a substitution. */
export type OutputTo = 'agent' | 'command' | 'file' | 'nowhere';

/** One run of one program. Each of its texts may have holes. */
export interface Invocation {
  /** The first word, as it was given. Empty for redirects that belong to no one program. */
  word: string;
  /** The first word without its folder. */
  program: string;
  args: string[];
  cwd: string;
  input: string;
  output: string;
  outputTo: OutputTo;
  /** The targets of its redirects. */
  writes: string[];
  /** It only runs other commands, which are invocations of their own. */
  isWrapper: boolean;
}

/** All that a command would do, as far as can be told without running it. */
export interface Reading {
  invocations: Invocation[];
  /** What the command puts in files, by absolute path. */
  files: Map<string, string>;
  /** The value that each variable was last given. */
  assigned: Map<string, string>;
  /** `exec` has left a socket open on a descriptor. */
  opensSocket: boolean;
  forkBombs: string[];
  syntaxErrors: string[];
}

export interface Surroundings {
  cwd: string;
  workspace: string;
  /** Variables whose values are known. */
  variables: Record<string, string>;
  /** Whether a variable of unknown value is taken to be set, so that its default doesn't apply. */
  isSet(name: string): boolean;
}
