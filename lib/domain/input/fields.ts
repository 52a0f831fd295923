import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';

const UNSUPPORTED = 'is not supported by this version of Cirrata';

/** A field of Eve's API that has no effect here. Only values that ask for nothing are taken. */
export function unsupported(...harmless: unknown[]): z.ZodOptional<z.ZodUnknown> {
  const asksNothing = (value: unknown): boolean =>
    [null, ...harmless].some((allowed) => isDeepStrictEqual(value, allowed));
  return z
    .unknown()
    .refine(asksNothing, `${UNSUPPORTED}; leave it out`)
    .meta({ description: 'Not supported.' })
    .optional();
}

/** One line that is shown to people: a name, a title, a label. */
export function singleLine(maxCharacters: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1, 'must not be empty')
    .max(maxCharacters, `must be at most ${maxCharacters} characters`)
    .refine((text) => !/\p{Cc}/u.test(text), 'must be one line, with no control characters')
    .refine((text) => text.isWellFormed(), 'must be valid Unicode');
}

/** Text that ends up in a process's input or environment, where a NUL cannot go. */
export function textUpTo(maxBytes: number, limit: string): z.ZodString {
  return z
    .string()
    .refine((text) => Buffer.byteLength(text) <= maxBytes, `must be at most ${limit}`)
    .refine((text) => !text.includes('\0'), 'must not contain a NUL character')
    .refine((text) => text.isWellFormed(), 'must be valid Unicode');
}

/** A whole number in a path or a query. */
export function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .pipe(z.number().min(min, error).max(max, error))
    .meta({ type: 'integer', minimum: min, maximum: max });
}

/** One that may be left out. OpenAPI would lose the default of a type that is given by hand. */
export function wholeNumberOr(
  fallback: number,
  min: number,
  max: number,
): z.ZodDefault<z.ZodType<number, string>> {
  return wholeNumber(min, max).default(fallback).meta({ default: fallback });
}

/** A date or a time as people write it, as it is stored. */
export const Instant = z
  .union([z.iso.datetime({ offset: true }), z.iso.date()], 'must be an ISO 8601 date or time')
  .transform((text) => new Date(text).toISOString())
  .pipe(z.iso.datetime('must be before the year 10000'));

export const DeletedQuery = z.strictObject({ include_deleted: z.stringbool().optional() });

/** History is kept, so no deletion is hard. None needs force, so that is taken either way. */
export const DeletionQuery = z.strictObject({
  hard: unsupported('false'),
  force: z.stringbool().optional(),
});

/** An id or a slug in a path or a query. It becomes part of a table key, so it is kept short. */
export const Reference = z
  .string()
  .regex(/^[\w.@-]{1,128}$/, 'must be an id: at most 128 letters, digits and ._@-');
