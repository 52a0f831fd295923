import type { LogEvent } from '../../../lib/domain/logs/events.ts';
import type { LogEntry } from '../../../lib/domain/logs/schema.ts';
import { shorten } from '../../../lib/domain/texts/schema.ts';
import { SECOND } from '../../../lib/domain/time.ts';
import type { Redactor } from '../secrets/redactor.ts';

/** Each batch costs a request and a write. This is often enough to feel live. */
const BATCH_INTERVAL_MS = SECOND;
const BATCH_BYTES = 256 * 1024;
export const LONGEST_LINE_CHARACTERS = 16 * 1024;
/** A longer line loses its middle, as an error is most often at the end. */
const LINE_END_CHARACTERS = 4 * 1024;
const LONGEST_NAME_CHARACTERS = 200;
/** Far more than anyone reads. Past it a flood costs nothing, and the job still runs. */
export const LARGEST_LOG_BYTES = 32 * 1024 * 1024;
/** What is still shown of the output past that limit: enough to see how it ended. */
const ENDING_EVENTS = 200;
const ENDING_CHARACTERS = 64 * 1024;
/** How much earlier text an event is matched together with. A dozen characters tell a value. */
const CONTEXT_CHARACTERS = 1024;
/** About what an entry takes besides its text. */
const ENTRY_BYTES = 100;

/** Redacts, numbers and sends an attempt's log, in order and in batches. */
export class AttemptLog {
  readonly #redactor: Redactor;
  readonly #send: (entries: LogEntry[]) => Promise<void>;
  /** Entries wait here whole, as a later one may hold the rest of a secret. */
  #unredacted: LogEntry[] = [];
  #unredactedBytes = 0;
  /** For each kind of event, the end of the text before those entries. */
  readonly #context = new Map<LogEvent['kind'], string>();
  #batch: LogEntry[] = [];
  #batchBytes = 0;
  #totalBytes = 0;
  #isFull = false;
  #sequence = 0;
  /** The newest events that a full log has had no room for. */
  #ending: LogEvent[] = [];
  #endingCharacters = 0;
  #timer: NodeJS.Timeout | undefined;
  #sending: Promise<void> = Promise.resolve();

  /** `send` must not reject: a log that can't be sent is no reason to stop the work. */
  constructor(redactor: Redactor, send: (entries: LogEntry[]) => Promise<void>) {
    this.#redactor = redactor;
    this.#send = send;
  }

  continueAfter(sequence: number): void {
    this.#sequence = sequence;
  }

  /** The supervisor's own lines, which are few and always kept. */
  status(text: string): void {
    this.#addEnding();
    this.#add({ kind: 'status', text });
  }

  /** Resolves once there is room for more, which holds back a harness that prints too fast. */
  async write(event: LogEvent): Promise<void> {
    if (this.#isFull) return this.#holdBack(event);
    this.#add(event);
    if (this.#unredactedBytes < BATCH_BYTES && this.#totalBytes <= LARGEST_LOG_BYTES) return;
    this.#redact();
    this.#isFull = this.#totalBytes > LARGEST_LOG_BYTES;
    if (this.#isFull) this.status('The log is over 32 MB: of the rest, only the end is kept.');
    await this.#sending;
  }

  flush(): Promise<void> {
    this.#addEnding();
    return this.#sendAll();
  }

  #holdBack(event: LogEvent): void {
    this.#ending.push(event);
    this.#endingCharacters += event.text.length;
    while (
      this.#ending.length > ENDING_EVENTS ||
      (this.#ending.length > 1 && this.#endingCharacters > ENDING_CHARACTERS)
    ) {
      const dropped = this.#ending.shift();
      if (!dropped) return;
      this.#endingCharacters -= dropped.text.length;
      this.#redact();
      this.#remember(dropped.kind, dropped.text);
    }
  }

  #addEnding(): void {
    for (const event of this.#ending.splice(0)) this.#add(event);
    this.#endingCharacters = 0;
  }

  #add(event: LogEvent): void {
    const timestamp = new Date().toISOString();
    this.#unredacted.push({ sequence: ++this.#sequence, timestamp, line: { ...event } });
    this.#unredactedBytes += ENTRY_BYTES + event.text.length;
    this.#timer ??= setTimeout(() => this.#sendAll(), BATCH_INTERVAL_MS);
  }

  #redact(): void {
    if (this.#unredacted.length === 0) return;
    const entries = this.#unredacted.splice(0);
    this.#unredactedBytes = 0;
    const events = entries.map(({ line }) => line);
    for (const [kind, lines] of Map.groupBy(events, (line) => line.kind)) {
      const texts = lines.map(({ text }) => text);
      const [, ...redacted] = this.#redactor.redactParts([this.#context.get(kind) ?? '', ...texts]);
      this.#remember(kind, texts.join('\n'));
      for (const [index, line] of lines.entries()) line.text = withoutMiddle(redacted[index] ?? '');
    }
    for (const entry of entries) this.#addToBatch(entry);
  }

  #remember(kind: LogEvent['kind'], text: string): void {
    if (this.#redactor.isEmpty) return;
    const joined = (this.#context.get(kind) ?? '') + text.slice(-CONTEXT_CHARACTERS);
    this.#context.set(kind, joined.slice(-CONTEXT_CHARACTERS));
  }

  #addToBatch(entry: LogEntry): void {
    const clean = (name: string): string =>
      shorten(this.#redactor.redact(name), LONGEST_NAME_CHARACTERS);
    const { line } = entry;
    if ('id' in line) line.id = clean(line.id);
    if ('tool' in line) line.tool = clean(line.tool);

    const bytes = Buffer.byteLength(JSON.stringify(entry));
    this.#batch.push(entry);
    this.#batchBytes += bytes;
    this.#totalBytes += bytes;
    if (this.#batchBytes >= BATCH_BYTES) this.#sendBatch();
  }

  #sendAll(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#redact();
    this.#sendBatch();
    return this.#sending;
  }

  #sendBatch(): void {
    const entries = this.#batch;
    this.#batch = [];
    this.#batchBytes = 0;
    if (entries.length > 0) this.#sending = this.#sending.then(() => this.#send(entries));
  }
}

function withoutMiddle(text: string): string {
  if (text.length <= LONGEST_LINE_CHARACTERS) return text;
  const start = shorten(text, LONGEST_LINE_CHARACTERS - LINE_END_CHARACTERS);
  return start + text.slice(-LINE_END_CHARACTERS).toWellFormed();
}
