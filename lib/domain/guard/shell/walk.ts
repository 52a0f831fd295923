/** Goes through the syntax tree in the order in which the shell would, taking every branch. */
import {
  type AndOr,
  type Command,
  type For,
  type Function as FunctionNode,
  forEachChild,
  type Pipeline,
  type Select,
  type SyntaxNode,
} from 'unbash';
import { isForkBomb } from './fork-bomb.ts';
import { assign, type Frame, inSubshell } from './frame.ts';
import { UNKNOWN } from './holes.ts';
import { valuesOf } from './parameters.ts';
import { redirected } from './redirects.ts';
import { runCommand, runFunction, runProgram } from './run.ts';
import { applyAssignment, fieldsOf, textOf } from './words.ts';

/** Returns what the node prints. */
export function walk(node: SyntaxNode, outer: Frame): string {
  const frame = { ...outer, depth: outer.depth + 1 };
  frame.budget.step(frame.depth);
  switch (node.type) {
    case 'Script':
      for (const { message } of node.errors ?? []) frame.reading.syntaxErrors.push(message);
      return walkChildren(node, frame);
    case 'Statement':
      return walk(node.command, node.background ? inSubshell(frame) : frame);
    case 'Subshell':
    case 'Coproc':
      return walkChildren(node, inSubshell(frame));
    case 'Command':
      return walkCommand(node, frame);
    case 'Pipeline':
      return walkPipeline(node, frame);
    case 'AndOr':
      return walkAlternatives(alternativesOf(node), frame, 'first');
    case 'If': {
      const output = walk(node.clause, frame);
      const branches = [node.then, ...node.elif, ...(node.else ? [node.else] : [])];
      return output + walkAlternatives(branches.map(alone), frame, 'last');
    }
    case 'Case':
      textOf(node.word, frame);
      return walkAlternatives(node.items.map(alone), frame, 'last');
    case 'For':
    case 'Select':
      return walkLoop(node, frame);
    case 'Function':
      return define(node, frame);
    case 'Redirected':
      return redirected(node.redirects, frame, (writes, inner) => {
        if (writes.length > 0) runProgram([], writes, inner);
        return walk(node.command, inner);
      });
    case 'Word':
      textOf(node, frame);
      return '';
    case 'CommandExpansion':
    case 'ProcessSubstitution':
    case 'ArithmeticCommandExpansion':
      walkChildren(node, { ...inSubshell(frame), outputTo: 'command' });
      return '';
    default:
      return walkChildren(node, frame);
  }
}

function walkChildren(node: SyntaxNode, frame: Frame): string {
  let output = '';
  forEachChild(node, (child) => {
    output += walk(child, frame);
  });
  return output;
}

function walkCommand(node: Command, frame: Frame): string {
  const words = [...(node.name ? [node.name] : []), ...node.args].flatMap((word) =>
    word.type === 'Word' ? fieldsOf(word, frame) : applyAssignment(word, frame),
  );
  const assignments = node.prefix.filter((one) => one.type === 'Assignment');
  // `IFS= read line` sets its variable in the caller's shell.
  const isOwnScope = assignments.length > 0 && words.length > 0 && words[0] !== 'read';
  const { scope } = isOwnScope ? inSubshell(frame) : frame;
  for (const assignment of assignments) applyAssignment(assignment, { ...frame, scope });
  return redirected(node.redirects, frame, (writes, inner) => {
    if (words.length > 0) return runCommand(words, writes, { ...inner, scope });
    if (writes.length > 0) runProgram([], writes, inner);
    // `$(<file)`
    return inner.input === frame.input ? '' : inner.input;
  });
}

function walkPipeline({ commands }: Pipeline, frame: Frame): string {
  if (commands.length < 2) return commands.map((command) => walk(command, frame)).join('');
  return commands.reduce((input, command, index) => {
    const outputTo = index === commands.length - 1 ? frame.outputTo : 'command';
    return walk(command, { ...inSubshell(frame), input, outputTo });
  }, frame.input);
}

function alone(node: SyntaxNode): SyntaxNode[] {
  return [node];
}

/** `cd a || cd b` moves once, and `cd a || mkdir a` makes the folder where the `cd` failed. */
function alternativesOf({ commands, operators }: AndOr): SyntaxNode[][] {
  const alternatives: SyntaxNode[][] = [[]];
  commands.forEach((command, index) => {
    const before = commands[index - 1];
    const followsCd = before?.type === 'Command' && before.name?.value === 'cd';
    const isAlternative = followsCd && operators[index - 1] === '||';
    if (isAlternative && operators[index] !== '&&') alternatives.push([command]);
    else alternatives.at(-1)?.push(command);
  });
  return alternatives;
}

/** Each starts in the same folder. The first or last that moves says where the shell goes on. */
function walkAlternatives(all: SyntaxNode[][], frame: Frame, winner: 'first' | 'last'): string {
  const { scope } = frame;
  const start = scope.cwd;
  const moves: string[] = [];
  const outputs = all.flatMap((nodes) => {
    scope.cwd = start;
    const printed = nodes.map((node) => walk(node, frame));
    if (scope.cwd !== start) moves.push(scope.cwd);
    return printed;
  });
  scope.cwd = moves.at(winner === 'first' ? 0 : -1) ?? start;
  return outputs.reduce((text, output) => text + output, '');
}

function walkLoop({ name, wordlist, body }: For | Select, frame: Frame): string {
  const values = wordlist?.flatMap((word) => fieldsOf(word, frame)) ?? valuesOf('@', frame);
  // A body that tests each file does not do its work on all that a glob matches.
  const isChoosy = body.commands.some(
    ({ command }) =>
      ['If', 'Case'].includes(command.type) ||
      (command.type === 'AndOr' && /^(?:Test|Command)/.test(command.commands[0]?.type ?? '')),
  );
  let output = '';
  for (const value of new Set(values.length > 0 ? values : [UNKNOWN])) {
    assign(frame, name.value, [isChoosy ? value.replace(/\*+/g, UNKNOWN) : value]);
    output += walk(body, frame);
  }
  return output;
}

function define({ name, body }: FunctionNode, frame: Frame): string {
  const definition = { body, wasCalled: false, isRunning: false };
  frame.scope.define(name.value, definition);
  if (isForkBomb(name.value, body, frame.budget)) frame.reading.forkBombs.push(name.value);
  // An agent's shell may keep a function for a later command.
  frame.postponed.push(() => {
    if (!definition.wasCalled) runFunction(definition, null, inSubshell(frame));
  });
  return '';
}
