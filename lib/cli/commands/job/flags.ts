/** The flags that several job commands share. */
import { Option } from '@commander-js/extra-typings';
import { z } from 'zod';
import { MOST_TOKENS } from '../../../domain/config/schema.ts';
import { PermissionPolicy } from '../../../domain/guard/schema.ts';
import { Classification } from '../../../domain/jobs/classification.ts';
import { Hints } from '../../../domain/jobs/hints.ts';
import { JobFields, WorkspaceMode } from '../../../domain/jobs/schema.ts';
import { UsageError } from '../../errors.ts';
import { dollarsOr, noneAsNull } from '../../input/amounts.ts';
import { checked, choice, laterInstantFrom, numberFrom } from '../../input/checked.ts';

/** It travels in a header. */
const HeaderKey = z
  .string()
  .regex(/^[ -~]{1,255}$/, 'must be from 1 to 255 plain ASCII characters');

export const REVIEW = choice(
  '--review <who>',
  'human: a person approves its work first',
  JobFields.shape.review_required.options,
);

export const CLASSIFICATION = choice(
  '--classification <role>',
  "chooses the agent's instructions",
  Classification.options,
);

export const PERMISSION = choice(
  '--permission <policy>',
  'what it may do unasked (default: auto_edit)',
  PermissionPolicy.options,
);

export const DEFER_UNTIL = new Option(
  '--defer-until <time>',
  "don't start before a date, or for 2h, say; none lifts that",
).argParser(laterInstantFrom);

export const WORKSPACE_MODE = choice(
  '--workspace-mode <mode>',
  'session shares a workspace between jobs',
  WorkspaceMode.options,
);

export const WORKSPACE_KEY = new Option('--workspace-key <key>', 'names that session');

export const MAX_COST = new Option(
  '--max-cost <usd>',
  'what it and its children may spend on models; none lifts that',
).argParser(dollarsOr('--max-cost', ['none']));

export const MAX_TOKENS = new Option(
  '--max-tokens <number>',
  'how many tokens they may use; none lifts that',
).argParser((text) => (text === 'none' ? text : numberFrom('--max-tokens', 1, MOST_TOKENS)(text)));

export function limitsOf(flags: {
  maxCost?: number | 'none';
  maxTokens?: number | 'none';
  timeout?: number;
}): Pick<z.infer<typeof Hints>, 'max_cost' | 'max_tokens' | 'timeout_seconds'> {
  const amount = noneAsNull(flags.maxCost);
  return {
    max_cost: typeof amount === 'number' ? { currency: 'usd', amount } : amount,
    max_tokens: noneAsNull(flags.maxTokens),
    timeout_seconds: flags.timeout,
  };
}

export const HINTS = new Option(
  '--hints <json>',
  "the API's hints as JSON; a flag for one of them wins",
).argParser((text) => checked('--hints', Hints, jsonIn('--hints', text)));

function jsonIn(flag: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new UsageError(`${flag}: must be JSON, such as {"timeout_seconds": 600}`, { cause });
  }
}

/** Undefined if no flag has set a field. Even an empty part would replace what a child inherits. */
export function ifAnySet<Part extends object>(part: Part): Partial<Part> | undefined {
  const set: Partial<Part> = { ...part };
  for (const field in set) if (set[field] === undefined) delete set[field];
  return Object.keys(set).length > 0 ? set : undefined;
}

export const IDEMPOTENCY_KEY = new Option(
  '--idempotency-key <key>',
  'the same command with the same key creates nothing new',
).argParser((text) => checked('--idempotency-key', HeaderKey, text));

export function idempotencyHeader(key: string | undefined): { 'idempotency-key'?: string } {
  return key === undefined ? {} : { 'idempotency-key': key };
}

export function deferralOf(flag: string | undefined): string | null | undefined {
  return flag === 'none' ? null : flag;
}

type Mode = z.infer<typeof WorkspaceMode>;

/** Only a session has a key, so a key alone means a session. */
export function workspaceOf(flags: {
  workspaceMode?: Mode;
  workspaceKey?: string;
}): { mode: Mode; key?: string } | undefined {
  const { workspaceMode: mode, workspaceKey: key } = flags;
  return (mode ?? key) === undefined ? undefined : { mode: mode ?? 'session', key };
}

export function addLabels(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').filter((label) => label.trim() !== '')];
}
