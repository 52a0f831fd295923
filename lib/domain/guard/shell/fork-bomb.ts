import { forEachChild, type SyntaxNode } from 'unbash';
import type { Budget } from './limits.ts';

/** With any of these, a function that calls itself may come to an end. */
const BRANCHES = ['If', 'Case', 'For', 'TestCommand', 'ArithmeticCommand'];
const ENDINGS = ['return', 'exit', 'read', 'test', '['];

/** Whether a function starts copies of itself, more than one each time, with no way to stop. */
export function isForkBomb(name: string, body: SyntaxNode, budget: Budget): boolean {
  let calls = 0;
  let forks = false;
  let mayEnd = false;
  const visit = (node: SyntaxNode, isForked: boolean, times: number): void => {
    budget.step(0);
    const program = node.type === 'Command' ? node.name?.value : undefined;
    mayEnd ||= BRANCHES.includes(node.type) || ENDINGS.includes(program ?? '');
    if (program === name) {
      calls += times;
      forks ||= isForked;
    }
    if (node.type === 'Command' || node.type === 'Function') return;
    const forksHere = node.type === 'Pipeline' || (node.type === 'Statement' && node.background);
    const timesHere = node.type === 'While' ? 2 : times;
    forEachChild(node, (child) => visit(child, isForked || forksHere === true, timesHere));
  };
  visit(body, false, 1);
  return calls > 1 && forks && !mayEnd;
}
