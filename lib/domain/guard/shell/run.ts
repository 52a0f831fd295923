/** Turns a command's expanded words into invocations. */
import { parse } from 'unbash';
import { assignWords, BUILTINS } from './builtins.ts';
import { readFind } from './find.ts';
import { type Frame, inSubshell } from './frame.ts';
import { outputHole, UNKNOWN, variablesIn } from './holes.ts';
import type { Invocation } from './invocation.ts';
import { Options } from './options.ts';
import { knownOutput } from './outputs.ts';
import { pathFrom, type ShellFunction } from './scope.ts';
import { obeysInput, type Script, SHELLS, scriptOf } from './scripts.ts';
import { isAssignment, unwrap, type Wrapped } from './wrappers.ts';

/** These run their command in the caller's shell, so a `cd` behind them lasts. */
const SAME_SHELL = ['command', 'builtin'];

/** Returns what the command prints. `writes` are the targets of its redirects. */
export function runCommand(words: string[], writes: string[], frame: Frame): string {
  const [word = '', ...args] = words;
  const definition = frame.scope.functionNamed(word);
  if (!definition) return runProgram(words, writes, frame);
  if (writes.length > 0) runProgram([], writes, frame);
  return runFunction(definition, args, frame);
}

export function runFunction(
  definition: ShellFunction,
  args: string[] | null,
  frame: Frame,
): string {
  if (definition.isRunning) return UNKNOWN;
  const { scope } = frame;
  const outerArgs = scope.positional;
  definition.wasCalled = true;
  definition.isRunning = true;
  scope.positional = args;
  const output = frame.walk(definition.body, frame);
  scope.positional = outerArgs;
  definition.isRunning = false;
  return output;
}

export function runCode(code: string, frame: Frame): string {
  return frame.walk(parse(frame.budget.charge(code)), frame);
}

export function runProgram(words: string[], writes: string[], outer: Frame): string {
  const frame = { ...outer, depth: outer.depth + 1 };
  const [word = '', ...args] = words;
  const program = word.slice(word.lastIndexOf('/') + 1);
  const hole = outputHole(frame.reading.invocations.length);
  const invocation = record({ word, program, args, writes }, frame);

  const isMaybeSudo = variablesIn(word).some((name) => /sudo/i.test(name));
  const wrapped = unwrap(isMaybeSudo ? 'sudo' : program, args, frame.input);
  if (wrapped.length > 0) {
    invocation.isWrapper = true;
    invocation.writes = [];
    return wrapped.map((inner) => runWrapped(inner, program, writes, frame)).join('');
  }
  const script = scriptOf(words, program, frame);
  if (script) {
    invocation.isWrapper = true;
    const output = runScript(script, frame);
    // The hole lets a rule see that a shell's answers go to the network.
    return SHELLS.has(program) && obeysInput(args) ? output + hole : output;
  }
  invocation.output = frame.budget.charge(knownOutput(program, args, frame) ?? hole);
  BUILTINS.get(program)?.(args, frame);
  runSideCommands(invocation, frame);
  return invocation.output;
}

function record(
  call: Pick<Invocation, 'word' | 'program' | 'args' | 'writes'>,
  { reading, budget, scope, input, outputTo, depth }: Frame,
): Invocation {
  budget.step(depth, 1 + (call.args.length >> 3));
  for (const text of [input, ...call.args]) budget.charge(text);
  const invocation = { ...call, cwd: scope.cwd, input, output: '', outputTo, isWrapper: false };
  reading.invocations.push(invocation);
  return invocation;
}

function runWrapped(wrapped: Wrapped, wrapper: string, writes: string[], outer: Frame): string {
  const own = SAME_SHELL.includes(wrapper) ? outer : inSubshell(outer);
  const frame = wrapper === 'xargs' ? { ...own, input: '' } : own;
  const start = wrapped.words.findIndex((word) => !isAssignment(word));
  assignWords(wrapped.words.slice(0, start), frame);
  // A redirect is opened by the caller's shell, before the wrapper changes folder.
  const isMoved = wrapped.folder !== undefined;
  const targets = isMoved ? writes.map((file) => pathFrom(outer.scope.cwd, file)) : writes;
  if (wrapped.folder !== undefined) frame.scope.cwd = pathFrom(frame.scope.cwd, wrapped.folder);
  return runProgram(wrapped.words.slice(start), targets, frame);
}

function runScript({ code, args, usesInput }: Script, outer: Frame): string {
  const frame = args ? inSubshell(outer) : outer;
  if (args) frame.scope.positional = args.length > 0 ? args : null;
  return runCode(code, usesInput ? { ...frame, input: '' } : frame);
}

/** What a program does besides its own work, that later invocations or rules need to know. */
function runSideCommands({ program, args, writes }: Invocation, frame: Frame): void {
  if (program === 'exec') {
    frame.reading.opensSocket ||= writes.some((path) => /^\/dev\/(?:tcp|udp)\//.test(path));
  }
  if (program === 'find') {
    for (const words of readFind(args).commands) runProgram(words, [], inSubshell(frame));
  }
  if (program === 'trap') {
    const [code = '', ...signals] = new Options(args).operands;
    if (signals.length > 0 && code !== '-') frame.postponed.push(() => runCode(code, frame));
  }
  if (program === 'tee') {
    const options = new Options(args);
    for (const file of options.operands) save(file, frame.input, options.has('-a'), frame);
  }
}

export function save(file: string, text: string, appends: boolean, frame: Frame): void {
  const path = pathFrom(frame.scope.cwd, file);
  if (path === UNKNOWN || path.startsWith('/dev/')) return;
  const { files } = frame.reading;
  files.set(path, (appends ? (files.get(path) ?? `${UNKNOWN}\n`) : '') + text);
}
