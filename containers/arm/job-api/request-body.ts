import type { Readable } from 'node:stream';
import { InvalidInput, TooLarge } from '../../../lib/domain/errors.ts';
import { readUpTo } from '../broker/bodies.ts';

/** As much as the API takes. A body is held whole, to be redacted. */
export const LARGEST_BODY_BYTES = 4 * 1024 * 1024;
/** No request of the API's nests half as deep. */
const DEEPEST = 32;
/** They must name a job that exists, whose id may well hold a secret such as the project's name. */
const ID_FIELDS = ['parent_id', 'related_job_id'];

type Redact = (text: string) => string;

/** It is parsed first, so that no escape of JSON's hides a value. Null if there is no body. */
export async function redactedBody(request: Readable, redact: Redact): Promise<string | null> {
  const bytes = await readUpTo(request, LARGEST_BODY_BYTES);
  if (bytes.length > LARGEST_BODY_BYTES) {
    throw new TooLarge('body: must be at most 4 MB');
  }
  return bytes.length === 0 ? null : JSON.stringify(redacted(parsed(bytes), redact, 0));
}

function parsed(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // The parser's own message quotes the text.
    throw new InvalidInput('body: must be JSON');
  }
}

function redacted(value: unknown, redact: Redact, depth: number): unknown {
  if (typeof value === 'string') return redact(value);
  if (typeof value !== 'object' || value === null) return value;
  if (depth >= DEEPEST) {
    throw new InvalidInput(`body: must nest at most ${DEEPEST} levels deep`);
  }
  if (Array.isArray(value)) return value.map((item) => redacted(item, redact, depth + 1));
  const fields = Object.entries(value).map(([name, field]) => {
    // The names at the top are the API's own. Those of variables are the job's.
    if (depth > 0) return [redact(name), redacted(field, redact, depth + 1)];
    const isId = ID_FIELDS.includes(name) && typeof field === 'string';
    return [name, isId ? field : redacted(field, redact, depth + 1)];
  });
  return Object.fromEntries(fields);
}
