import type { Readable } from 'node:stream';
import { z } from 'zod';
import { OwnValues } from './own-values.ts';
import { redactDiff } from './redact-diff.ts';
import { Redactor } from './redactor.ts';
import { seal, sealFile } from './seal.ts';

/** Null for a job that was given no secret. */
export const SafeContents = z
  .object({ key: z.string(), secrets: z.array(z.object({ key: z.string(), value: z.string() })) })
  .nullable();
export type SafeContents = z.infer<typeof SafeContents>;

/**
 * Keeps the secrets that a job was given out of what it saves. What people read is redacted. What
 * an arm has to take up again can't be, and is encrypted.
 */
export class Safe {
  readonly contents: SafeContents;
  readonly #values: OwnValues;
  readonly #redactor = new Redactor();

  constructor(contents: SafeContents) {
    this.contents = contents;
    this.#values = new OwnValues(contents?.secrets ?? []);
    this.#redactor.add(contents?.secrets.map(({ value }) => value) ?? []);
  }

  isIn(text: string): boolean {
    return this.#values.find(text).length > 0;
  }

  async isInHistory(
    read: (search: (history: Readable) => Promise<boolean>) => Promise<boolean>,
  ): Promise<boolean> {
    return !this.#values.isEmpty && (await read((history) => this.#values.isInStream(history)));
  }

  redact(text: string): string {
    return this.#redactor.redact(text);
  }

  redactDiff(diff: Readable): AsyncIterable<Buffer> {
    return this.contents ? redactDiff(diff, this.#redactor) : diff;
  }

  seal(bytes: Buffer): Buffer {
    return this.contents ? seal(bytes, this.contents.key) : bytes;
  }

  async sealFile(path: string): Promise<void> {
    if (this.contents) await sealFile(path, this.contents.key);
  }
}
