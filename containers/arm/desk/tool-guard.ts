import { z } from 'zod';
import { SECOND } from '../../../lib/domain/time.ts';
import type { Desk, ToolCall } from './desk.ts';
import type { HookDialect, HookInput } from './hook-input.ts';

/** Room for a few tries at the API. The hook's script and then its CLI each wait longer. */
export const DESK_DEADLINE_SECONDS = 60;

/** Codex lets a call through if its refusal is blank, or holds half a surrogate pair. */
const DeskAnswer = z
  .string()
  .trim()
  .min(1)
  .transform((text) => text.toWellFormed())
  .nullable();

interface AllowedCall {
  call: ToolCall;
  reportKey: string | null;
}

/** Puts each of a run's tool calls to the desk, and keeps count of those that it let through. */
export class ToolGuard {
  readonly #desk: Desk;
  readonly #dialect: HookDialect;
  readonly #log: (text: string) => Promise<void>;
  /** By the call's id, until it has run. */
  readonly #allowed = new Map<string, AllowedCall>();
  /** By report key: how many allowed calls the CLI has yet to report. */
  readonly #unreported = new Map<string, number>();

  constructor(desk: Desk, dialect: HookDialect, log: (text: string) => Promise<void>) {
    this.#desk = desk;
    this.#dialect = dialect;
    this.#log = log;
  }

  /** What the hook is to print, in a form that both CLIs read. Null if it has nothing to say. */
  async answer(input: HookInput): Promise<Record<string, unknown> | null> {
    const hookEventName = input.hook_event_name;
    if (hookEventName === 'PreToolUse') {
      const reason = await this.#reasonToRefuse(input);
      if (reason === null) return null;
      await this.#log(`Refused a call of ${input.tool_name}: ${reason}`);
      const denial = { permissionDecision: 'deny', permissionDecisionReason: reason };
      return { hookSpecificOutput: { hookEventName, ...denial } };
    }
    const call = this.#allowed.get(input.tool_use_id)?.call ?? this.#callOf(input);
    this.#allowed.delete(input.tool_use_id);
    if (input.agent_id && this.#dialect.reportKeyOf(input) === null) {
      const [asked, output] = [
        JSON.stringify(input.tool_input),
        JSON.stringify(input.tool_response),
      ];
      this.#desk.noteUnreported({ tool: call.tool, input: asked ?? '', output: output ?? '' });
    }
    const additionalContext = await this.noteAfter(call);
    return additionalContext ? { hookSpecificOutput: { hookEventName, additionalContext } } : null;
  }

  /** The call has run, so a desk that fails can only be logged. */
  async noteAfter(call: Omit<ToolCall, 'cwd'>): Promise<string | null> {
    try {
      return await askInTime(async () => (await this.#desk.afterTool(call)) || null);
    } catch (error) {
      await this.#log(`Could not check what a call of ${call.tool} did: ${messageOf(error)}`);
      return null;
    }
  }

  /** Matches a call that the CLI says it ran with one that was allowed. False if there is none. */
  accountFor(reportKey: string): boolean {
    const left = this.#unreported.get(reportKey) ?? 0;
    if (left > 1) this.#unreported.set(reportKey, left - 1);
    else this.#unreported.delete(reportKey);
    return left > 0;
  }

  #callOf(input: HookInput): ToolCall {
    const call = this.#dialect.callOf(input);
    return input.agent_id ? { ...call, bySubagent: true } : call;
  }

  async #reasonToRefuse(input: HookInput): Promise<string | null> {
    try {
      const call = this.#callOf(input);
      const replaced = this.#takeReplaced(input);
      // The desk hears of one call once, unless it turns out to edit more than was known.
      const isKnown =
        replaced &&
        call.command === null &&
        call.edits.length > 0 &&
        call.edits.every((path) => replaced.edits.includes(path));
      const reason = isKnown ? null : await askInTime(() => this.#desk.beforeTool(call));
      if (reason === null) this.#allow(input, isKnown ? replaced : call);
      return reason;
    } catch (error) {
      const cause = messageOf(error).toWellFormed();
      return `Cirrata could not check this call (${cause}), so it did not run. Try it again.`;
    }
  }

  /** The allowed call that this one runs in place of. That one is never reported. */
  #takeReplaced({ parent_tool_use_id: id }: HookInput): ToolCall | null {
    const replaced = id ? this.#allowed.get(id) : undefined;
    if (!id || !replaced) return null;
    this.#allowed.delete(id);
    if (replaced.reportKey !== null) this.accountFor(replaced.reportKey);
    return replaced.call;
  }

  #allow(input: HookInput, call: ToolCall): void {
    const reportKey = this.#dialect.reportKeyOf(input);
    this.#allowed.set(input.tool_use_id, { call, reportKey });
    if (reportKey === null) return;
    this.#unreported.set(reportKey, (this.#unreported.get(reportKey) ?? 0) + 1);
  }
}

async function askInTime(ask: () => Promise<string | null>): Promise<string | null> {
  const late = Promise.withResolvers<never>();
  const timer = setTimeout(
    () => late.reject(new Error(`no answer in ${DESK_DEADLINE_SECONDS} seconds`)),
    DESK_DEADLINE_SECONDS * SECOND,
  ).unref();
  try {
    const answer = DeskAnswer.safeParse(await Promise.race([ask(), late.promise]));
    if (!answer.success) throw new Error('the answer made no sense');
    return answer.data;
  } finally {
    clearTimeout(timer);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
