import type { Redirect, Redirection } from 'unbash';
import type { Frame } from './frame.ts';
import type { OutputTo } from './invocation.ts';
import { runProgram, save } from './run.ts';
import { textOf, textOfHereDoc } from './words.ts';

const SHOWN = /^(?:2|\/dev\/(?:stderr|tty|fd\/2))$/;

/** Reads a command with its redirects applied, and returns what is left for its caller to read. */
export function redirected(
  redirects: readonly Redirection[],
  outer: Frame,
  run: (writes: string[], frame: Frame) => string,
): string {
  if (redirects.length === 0) return run([], outer);
  const frame = { ...outer };
  const writes: string[] = [];
  let saved: { file: string; appends: boolean } | null = null;
  for (const redirect of redirects) {
    if (redirect.type === 'HereDoc') {
      frame.input = textOfHereDoc(redirect, outer);
      continue;
    }
    const target = redirect.target ? textOf(redirect.target, outer) : '';
    if (redirect.type === 'HereString') frame.input = `${target}\n`;
    else if (redirect.operator === '<') {
      frame.input = runProgram(['cat', '--', target], [], { ...frame, outputTo: 'command' });
    } else if (redirect.operator !== '<&') {
      const isFile = redirect.operator !== '>&' || !/^\d*-?$/.test(target);
      if (isFile) writes.push(target);
      if (!takesOutput(redirect) || ['1', '/dev/stdout'].includes(target)) continue;
      frame.outputTo = destination(target, isFile);
      saved = isFile ? { file: target, appends: redirect.operator.endsWith('>>') } : null;
    }
  }
  // The command may be a `cd`, and the file is opened before it runs.
  const opener = { ...outer, scope: outer.scope.subshell() };
  const output = run(writes, frame);
  if (saved) save(saved.file, output, saved.appends, opener);
  return saved ? '' : output;
}

function takesOutput({ operator, descriptor }: Redirect): boolean {
  if (operator === '<>') return false;
  return !descriptor || (descriptor.type === 'FileDescriptor' && descriptor.value === 1);
}

function destination(target: string, isFile: boolean): OutputTo {
  if (SHOWN.test(target)) return 'agent';
  if (target === '/dev/null') return 'nowhere';
  return isFile ? 'file' : 'command';
}
