import { z } from 'zod';
import { shorten } from '../texts/schema.ts';

const OPENING = '```json-result';
const OPENING_LINE = /^[ \t]*`{3,}json-result[ \t]*\r?\n/gm;
const CLOSING_LINE = /^[ \t]*```/m;
const LARGEST_BLOCK_CHARACTERS = 256 * 1024;
/** A block goes into answers as JSON, and a very deep one could not be written out again. */
const DEEPEST_NESTING = 100;
/** It is kept in the job's row, and goes into the briefings of the jobs after it. */
const SUMMARY_CHARACTERS = 1000;

const JsonObject = z.record(z.string(), z.unknown());
const text = z.string().optional().catch(undefined);
const Signals = z.object({ status: text, summary: text, reason: text });

/** The last fenced `json-result` block of a result, if that holds a JSON object. */
export function resultJsonIn(result: string): Record<string, unknown> | null {
  const opening = [...result.matchAll(OPENING_LINE)].at(-1);
  if (!opening) return null;
  const start = opening.index + opening[0].length;
  const rest = result.slice(start, start + LARGEST_BLOCK_CHARACTERS);
  const end = rest.search(CLOSING_LINE);
  if (end < 0) return null;
  try {
    const json: unknown = JSON.parse(rest.slice(0, end));
    return nestsWithin(json, DEEPEST_NESTING) ? (JsonObject.safeParse(json).data ?? null) : null;
  } catch (error) {
    if (error instanceof SyntaxError) return null;
    throw error;
  }
}

export function hasBrokenBlock(result: string): boolean {
  return result.search(OPENING_LINE) >= 0 && resultJsonIn(result) === null;
}

function nestsWithin(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return levels > 0 && Object.values(value).every((inner) => nestsWithin(inner, levels - 1));
}

/** What a job says of itself, under `eve` in its result block. */
export function signalsIn(result: string): z.infer<typeof Signals> {
  return Signals.safeParse(resultJsonIn(result)?.eve).data ?? {};
}

export function summaryOf(result: string): string | null {
  // It goes into a commit's message, where a NUL cannot.
  const summary = (signalsIn(result).summary ?? result).replaceAll('\0', '').trim();
  return summary ? shorten(summary, SUMMARY_CHARACTERS).toWellFormed() : null;
}

export function resultBlock(json: object): string {
  return `${OPENING}\n${JSON.stringify(json).replaceAll('`', '\\u0060')}\n\`\`\``;
}
