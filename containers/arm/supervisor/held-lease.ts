import type { ApiClient } from '../../../lib/client/api-client.ts';
import type { Credential } from '../../../lib/domain/harnesses/catalog.ts';
import type { Push } from '../../../lib/domain/jobs/git-policy.ts';
import type { Verdict } from '../../../lib/domain/landing/schema.ts';
import { shorten } from '../../../lib/domain/texts/schema.ts';
import { type Command, isStopping } from '../../../lib/domain/work/commands.ts';
import {
  type Brief,
  LONGEST_REPORT_MESSAGE,
  type Pulse,
  type Report,
  type RunResult,
} from '../../../lib/domain/work/protocol.ts';
import { HEARTBEAT_MS } from '../../../lib/domain/work/schema.ts';
import { brokeredIn, givenIn, secretsOfGit } from '../secrets/job-secrets.ts';
import type { NamedValue } from '../secrets/own-values.ts';
import { type Log, redactingLog } from '../secrets/redacting-log.ts';
import { Redactor } from '../secrets/redactor.ts';
import type { Arm } from './arm.ts';
import { AttemptLog } from './attempt-log.ts';
import { keepBeating } from './retry.ts';

/** Escaped once for the request and again for Lambda, this still fits in 6 MB. */
const LARGEST_RESULT_JSON_BYTES = 2 * 1024 * 1024;

/** What has something to say in each heartbeat, and acts on the commands that it brings. */
export interface Follower {
  pulse(): Pulse;
  follow(commands: Command[]): void;
}

/** The arm's side of a lease. All that leaves the arm about the work goes through it, redacted. */
export class HeldLease {
  readonly token: string;
  readonly api: ApiClient;
  /** Aborted when the work has to stop: by a command, a lost lease, or the arm's exit. */
  readonly signal: AbortSignal;
  follower: Follower | null = null;
  /** The arm's own log, for all that concerns this work. */
  readonly armLog: Log;
  readonly #redactor = new Redactor();
  readonly #secrets = new Map<string, NamedValue>();
  readonly #logs = new Map<string, AttemptLog>();
  readonly #revoked = new AbortController();
  readonly #reported = new AbortController();
  #lastBeat: Promise<void> = Promise.resolve();

  constructor(arm: Arm, token: string) {
    this.armLog = redactingLog(arm.log, (text) => this.redact(text));
    this.token = token;
    this.api = arm.connect(token);
    this.signal = AbortSignal.any([arm.stopping, this.#revoked.signal]);
  }

  logOf(job_id: string): AttemptLog {
    const log =
      this.#logs.get(job_id) ??
      new AttemptLog(this.#redactor, async (entries) => {
        await this.api.internal.lease.logs
          .$post({ json: { job_id, entries } })
          .catch((error: unknown) => {
            this.armLog.warn('Could not send log lines', { lines: entries.length, error });
          });
      });
    this.#logs.set(job_id, log);
    return log;
  }

  /** All that the work's agents can have seen. */
  get secrets(): NamedValue[] {
    return [...this.#secrets.values()];
  }

  learn(secrets: NamedValue[]): void {
    const fresh = secrets.filter(({ value }) => !this.#secrets.has(value));
    for (const { key, value } of fresh) this.#secrets.set(value, { key, value });
    this.#redactor.add(fresh.map(({ value }) => value));
  }

  /** For an agent's words that go to the API by another way than its log or its result. */
  redact(text: string): string {
    return this.#redactor.redact(text);
  }

  /** For a text with a host's name in it, which has been put in lower case. */
  redactHost(text: string): string {
    const folded = new Redactor();
    folded.add(this.secrets.map(({ value }) => value.toLowerCase()));
    return folded.redact(this.redact(text));
  }

  async gitCredential(): Promise<Credential | null> {
    const { credential } = await (await this.api.internal.lease['git-credential'].$post()).json();
    this.#redactor.add(secretsOfGit(credential));
    return credential;
  }

  /** What the job itself may call the public routes with. */
  async jobToken(): Promise<string> {
    return (await (await this.api.internal.lease.token.$post()).json()).token;
  }

  async sealingKey(): Promise<string> {
    return (await (await this.api.internal.lease['sealing-key'].$post()).json()).key;
  }

  async acknowledge(): Promise<Brief> {
    const brief = await (await this.api.internal.lease.acknowledge.$post()).json();
    this.#redactor.add(brokeredIn(brief));
    this.learn(givenIn(brief));
    for (const job of brief.kind === 'land' ? brief.jobs : []) {
      this.logOf(job.id).continueAfter(job.last_log_sequence);
    }
    keepBeating(HEARTBEAT_MS, this.#reported.signal, () => this.beat()).catch((error: unknown) => {
      // Refused, or unheard for as long as a lease lasts: either way the work may be another's.
      if (!this.#reported.signal.aborted) this.armLog.warn('The lease is lost', { error });
      this.#revoked.abort();
    });
    return brief;
  }

  /** One at a time, or an old answer could undo a newer one. */
  beat(): Promise<void> {
    const send = async (): Promise<void> => {
      const json = this.follower?.pulse() ?? {};
      const { commands } = await (await this.api.internal.lease.heartbeat.$post({ json })).json();
      this.#obey({ commands });
      this.follower?.follow(commands);
    };
    this.#lastBeat = this.#lastBeat.then(send, send);
    return this.#lastBeat;
  }

  /** For an answer of the API's which says that the lease has a command to stop. */
  stop(): void {
    this.#revoked.abort();
  }

  /** Throws unless the push may go ahead. Null says that the last one is over. */
  async recordPush(push: Push | null, result: RunResult | null): Promise<void> {
    const json = { push, result: result && this.#outgoing(result) };
    this.#obey(await (await this.api.internal.lease.push.$post({ json })).json());
    this.#revoked.signal.throwIfAborted();
  }

  async giveVerdict(job_id: string, found: Verdict): Promise<void> {
    const verdict =
      'message' in found ? { ...found, message: this.#message(found.message) } : found;
    await this.logOf(job_id).flush();
    await this.api.internal.lease.verdict.$post({ json: { job_id, verdict } });
  }

  async report(report: Report): Promise<void> {
    const { vitals, delivered = [] } = this.follower?.pulse() ?? {};
    const json = { ...report, vitals };
    if ('result' in json && json.result) json.result = this.#outgoing(json.result);
    if ('message' in json) json.message = this.#message(json.message);
    try {
      // A prompt that seems unheard would have the job run again.
      if (delivered.length > 0) await this.beat();
      await Promise.all([...this.#logs.values()].map((log) => log.flush()));
    } finally {
      this.#reported.abort();
    }
    await this.api.internal.lease.report.$post({ json });
  }

  #message(text: string): string {
    return shorten(this.redact(text), LONGEST_REPORT_MESSAGE);
  }

  #obey({ commands }: { commands: Command[] }): void {
    if (isStopping(commands)) this.stop();
  }

  #outgoing(result: RunResult): RunResult {
    let text = this.#redactor.redact(result.result_text);
    // Only binary output grows this much when it is escaped.
    while (Buffer.byteLength(JSON.stringify(text)) > LARGEST_RESULT_JSON_BYTES) {
      text = `[The start is left out.]\n${text.slice(text.length / 2).toWellFormed()}`;
    }
    return { ...result, result_text: text };
  }
}
