import type { Frame } from './frame.ts';
import { withoutMarks } from './holes.ts';
import type { Reading, Surroundings } from './invocation.ts';
import { Budget, TooComplex } from './limits.ts';
import { runCode } from './run.ts';
import { Scope } from './scope.ts';
import { walk } from './walk.ts';

/** Flattens a command to the programs that it would run. Runs nothing, and reads no file. */
export function readCommand(
  command: string,
  surroundings: Surroundings,
): Reading & { tooComplex: string | null } {
  const reading: Reading = {
    invocations: [],
    files: new Map(),
    assigned: new Map(),
    opensSocket: false,
    forkBombs: [],
    syntaxErrors: [],
  };
  const scope = new Scope(surroundings.cwd);
  for (const [name, value] of Object.entries(surroundings.variables)) scope.set(name, [value]);
  const frame: Frame = {
    surroundings,
    reading,
    budget: new Budget(),
    postponed: [],
    scope,
    input: '',
    outputTo: 'agent',
    depth: 0,
    walk,
  };
  try {
    // A shell skips the NULs in a script.
    runCode(withoutMarks(command).replaceAll('\0', ''), frame);
    for (const readLater of frame.postponed) readLater();
    return { ...reading, tooComplex: null };
  } catch (error) {
    if (error instanceof TooComplex) return { ...reading, tooComplex: error.message };
    // The engine's own limits on the stack and on a string's length.
    if (error instanceof RangeError) return { ...reading, tooComplex: 'is too large to follow' };
    throw error;
  }
}
