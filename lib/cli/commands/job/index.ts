import type { CommandGroup } from '../../cli.ts';
import { receiptCommands } from '../money/receipts.ts';
import { batchCommands } from './batch.ts';
import { byHandCommands } from './by-hand.ts';
import { createCommand } from './create.ts';
import { currentCommand } from './current.ts';
import { diffCommand } from './diff.ts';
import { graphCommands } from './graph.ts';
import { logCommands } from './logs.ts';
import { outcomeCommands } from './outcome.ts';
import { queryCommands } from './queries.ts';
import { queueCommands } from './queue.ts';
import { reviewCommands } from './review.ts';
import { steeringCommands } from './steering.ts';
import { updateCommand } from './update.ts';
import { workCommand } from './work.ts';

const GROUPS = [
  createCommand,
  queryCommands,
  currentCommand,
  logCommands,
  outcomeCommands,
  updateCommand,
  steeringCommands,
  diffCommand,
  workCommand,
  receiptCommands,
  reviewCommands,
  queueCommands,
  graphCommands,
  batchCommands,
  byHandCommands,
];

export const jobCommands: CommandGroup = (parent, cli) => {
  const jobs = parent.command('job').description('create jobs, watch them and steer them');
  for (const addTo of GROUPS) addTo(jobs, cli);
};
