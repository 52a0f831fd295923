import type { Config } from '../../../lib/domain/config/schema.ts';
import { EVENT_WINDOW, findLoop } from '../../../lib/domain/health/loops.ts';
import type { ContextUse, Loop, Vitals } from '../../../lib/domain/health/schema.ts';
import { type AgentEvent, stepOf, subjectOf } from '../../../lib/domain/health/steps.ts';
import type { LogEvent } from '../../../lib/domain/logs/events.ts';
import { inputOf } from '../../../lib/domain/spend/usage.ts';
import { SECOND } from '../../../lib/domain/time.ts';
import type { Parking } from '../../../lib/domain/work/protocol.ts';
import type { MeteredCall } from '../broker/gate.ts';
import type { UnreportedCall } from '../desk/desk.ts';
import { Stopwatch } from './stopwatch.ts';

interface Listener {
  /** A call's input is shown to people. */
  redact(text: string): string;
  onLoop(loop: Loop): void;
  onFullContext(use: ContextUse): void;
}

/** Keeps one attempt's recent events, and tells from them how it is doing. */
export class Watch {
  readonly stopwatch = new Stopwatch();
  /** From then on every call is refused, which is no fault of the agent's. */
  parkingFor: Parking['reason'] | null = null;
  readonly #config: Config;
  readonly #isScript: boolean;
  readonly #listener: Listener;
  readonly #startedAt = performance.now();
  readonly #running = new Map<string, { tool: string; input: string; startedAt: number }>();
  #events: AgentEvent[] = [];
  #lastEventAt = performance.now();
  #lastRefusal: string | null = null;
  #hasActed = false;
  #callsInFlight = 0;
  #failedCalls = 0;
  #context: ContextUse | null = null;
  #largestContext = 0;
  /** The loop that it was last caught in, and the events that showed it. */
  #caught: { loop: Loop; events: AgentEvent[] } | null = null;

  constructor(config: Config, isScript: boolean, listener: Listener) {
    this.#config = config;
    this.#isScript = isScript;
    this.#listener = listener;
  }

  noteLog(event: LogEvent): void {
    if (event.kind === 'status') return;
    this.noteLife();
    if (event.kind === 'tool_use') {
      const input = this.#listener.redact(event.text);
      this.#running.set(event.id, { tool: event.tool, input, startedAt: this.#now });
    }
    const call = event.kind === 'tool_result' && this.#running.get(event.id);
    if (!call) return;
    this.#running.delete(event.id);
    if (this.#lastRefusal !== null && event.text.includes(this.#lastRefusal)) return;
    this.#add(stepOf({ ...call, output: event.text, failed: event.failed, endedAt: this.#now }));
  }

  /** Not every CLI reports a call that its hook has refused. */
  noteRefusal(tool: string, asked: string, reason: string): void {
    const input = this.#listener.redact(asked);
    this.#lastRefusal = reason;
    const times = { startedAt: this.#now, endedAt: this.#now };
    this.#add(stepOf({ tool, input, output: reason, failed: true, ...times }));
  }

  /** Codex's output leaves out what its subagents do. Without this, their tokens would seem wasted. */
  noteUnreported({ tool, input, output }: UnreportedCall): void {
    const call = { tool, input: this.#listener.redact(input), output, failed: false };
    this.#add(stepOf({ ...call, startedAt: this.#now, endedAt: this.#now }));
  }

  noteFiles(state: string): void {
    this.#add({ kind: 'files', at: this.#now, state });
  }

  noteCallStart(): void {
    this.#callsInFlight++;
    this.noteLife();
  }

  noteCallEnd(call: MeteredCall | null): void {
    this.#callsInFlight--;
    this.noteLife();
    this.#failedCalls = call ? 0 : this.#failedCalls + 1;
    if (!call) return;
    const { usage, contextWindow } = call;
    const tokens = inputOf(usage) + usage.output_tokens;
    const added = Math.max(inputOf(usage) - this.#largestContext, 0);
    const uncached = usage.input_tokens + usage.cache_write_tokens;
    const count = Math.min(added, uncached) + usage.output_tokens;
    this.#noteContext(tokens, contextWindow);
    this.#add({ kind: 'tokens', at: this.#now, count });
  }

  noteLife(): void {
    this.#lastEventAt = this.#now;
    this.#hasActed = true;
  }

  vitals(): Vitals {
    return {
      doing: this.#doing(),
      subject: this.#isScript
        ? 'a script.'
        : subjectOf([...this.#running.values()].at(-1)?.input ?? ''),
      quiet_ms: Math.round(this.#now - this.#lastEventAt),
      has_acted: this.#hasActed,
      failed_calls: this.#failedCalls,
      loop: this.#caught?.loop ?? null,
      context: this.#context,
      stages: this.stopwatch.read(),
    };
  }

  get #now(): number {
    return performance.now();
  }

  #doing(): Vitals['doing'] {
    if (this.parkingFor === 'approval' || this.parkingFor === 'call') return 'asking';
    const { stage } = this.stopwatch;
    if (stage !== 'harness_ms') return stage === 'workspace_ms' ? 'preparing' : 'delivering';
    if (this.#isScript || this.#running.size > 0) return 'command';
    return this.#callsInFlight > 0 ? 'model call' : 'nothing';
  }

  #noteContext(tokens: number, window: number | null): void {
    const { context_tokens, warning_percent } = this.#config.budgets;
    const budget = Math.min(context_tokens, window ?? context_tokens);
    const isFull = (count: number): boolean => 100 * count >= warning_percent * budget;
    this.#context = { tokens, budget };
    if (isFull(tokens) && !isFull(this.#largestContext))
      this.#listener.onFullContext(this.#context);
    this.#largestContext = Math.max(this.#largestContext, tokens);
  }

  #add(event: AgentEvent): void {
    if (this.parkingFor) return;
    this.#events = [...this.#events.slice(1 - EVENT_WINDOW), event];
    if (this.#caught && this.#isProgress(event, this.#caught)) this.#caught = null;
    const { health, loops } = this.#config;
    const isInGrace = this.#now - this.#startedAt < health.grace_period_seconds * SECOND;
    const loop = findLoop(this.#events, loops, isInGrace);
    if (!loop) return;
    this.#caught = { loop, events: this.#events };
    // It takes a whole new loop to be caught again.
    this.#events = this.#events.filter((one) => one.kind === 'files').slice(-1);
    this.#listener.onLoop(loop);
  }

  #isProgress(event: AgentEvent, { events }: { events: AgentEvent[] }): boolean {
    if (event.kind === 'files') {
      return !events.some((old) => old.kind === 'files' && old.state === event.state);
    }
    const isLike = (old: AgentEvent): boolean =>
      old.kind === 'step' && event.kind === 'step' && old.outcome === event.outcome;
    return event.kind === 'step' && !events.some(isLike);
  }
}
