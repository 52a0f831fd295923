/** Programs that run a text as shell code. */
import type { Frame } from './frame.ts';
import { withoutOutputs } from './holes.ts';
import { named } from './options.ts';
import { contentOf, isStandardInput } from './outputs.ts';

export const SHELLS = named('sh bash zsh dash ash ksh mksh fish');

export interface Script {
  code: string;
  /** `$1` and on, for a shell of its own. Null if it runs in the caller's shell. */
  args: string[] | null;
  /** The code is the standard input, so nothing is left of that for its commands. */
  usesInput: boolean;
}

interface ShellArguments {
  flags: string;
  operands: string[];
}

export function scriptOf(words: string[], program: string, frame: Frame): Script | null {
  const [word = '', ...args] = words;
  if (program === 'eval') {
    const code = (args[0] === '--' ? args.slice(1) : args).join(' ');
    return { code, args: null, usesInput: false };
  }
  if (word === 'source' || word === '.') return fromFile(args[0] ?? '', null, frame);
  if (SHELLS.has(program)) return ofShell(args, frame);
  const script = word.includes('/') ? fromFile(word, args, frame) : null;
  const isOtherLanguage = /^#!(?!.*\b(?:ba|da|z|k)?sh\b)/.test(script?.code ?? '');
  return isOtherLanguage ? null : script;
}

/** Whether a shell with these arguments takes its commands from its standard input. */
export function obeysInput(args: string[]): boolean {
  const { flags, operands } = shellArguments(args);
  return !/[cn]/.test(flags) && (flags.includes('s') || operands.length === 0);
}

function ofShell(args: string[], frame: Frame): Script | null {
  const { flags, operands } = shellArguments(args);
  const [first = '', ...rest] = operands;
  if (flags.includes('n')) return null;
  if (flags.includes('c')) return { code: first, args: rest.slice(1), usesInput: false };
  return obeysInput(args) ? fromFile('-', operands, frame) : fromFile(first, rest, frame);
}

function shellArguments(args: string[]): ShellArguments {
  let flags = '';
  let index = 0;
  for (let arg = args[0]; arg !== undefined && /^[-+]/.test(arg); arg = args[index]) {
    index += /^[-+][a-zA-Z]*[oO]$|^--(?:rcfile|init-file)$/.test(arg) ? 2 : 1;
    if (arg === '--' || arg === '-') break;
    if (/^-[^-]/.test(arg)) flags += arg.slice(1);
  }
  return { flags, operands: args.slice(index) };
}

function fromFile(file: string, args: string[] | null, frame: Frame): Script | null {
  const content = contentOf(file, frame);
  if (content === undefined) return null;
  const usesInput = isStandardInput(file);
  // To save a download before running it is what the guard advises, however it is saved.
  const code = usesInput || file.startsWith('/dev/fd/') ? content : withoutOutputs(content);
  return { code, args, usesInput };
}
