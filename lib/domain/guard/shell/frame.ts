import type { SyntaxNode } from 'unbash';
import type { OutputTo, Reading, Surroundings } from './invocation.ts';
import type { Budget } from './limits.ts';
import type { Scope } from './scope.ts';

/** Where in the command the reader is. */
export interface Frame {
  surroundings: Surroundings;
  reading: Reading;
  budget: Budget;
  /** Traps, and functions that nothing calls, are read last: with the variables they would see. */
  postponed: (() => void)[];
  scope: Scope;
  input: string;
  outputTo: OutputTo;
  depth: number;
  /** Reads a node, and returns what it prints. Words hold commands, and commands hold words. */
  walk(node: SyntaxNode, frame: Frame): string;
}

export function inSubshell(frame: Frame): Frame {
  return { ...frame, scope: frame.scope.subshell() };
}

export function assign({ scope, reading }: Frame, name: string, values: string[]): void {
  scope.set(name, values);
  reading.assigned.set(name, values[0] ?? '');
}
