/** The pieces that the manifest's syntax is made of. Each takes a value as people write it. */
import { z } from 'zod';
import { singleLine, textUpTo } from '../../input/fields.ts';
import { isMapping } from '../../input/yaml-content.ts';

export type Section<Shape extends z.ZodRawShape> = z.ZodType<Partial<z.infer<z.ZodObject<Shape>>>>;

/** Every field may be left out or left empty. Those that it does not know are no error. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): Section<Shape>;
export function section(shape: z.ZodRawShape): z.ZodType {
  return z.preprocess(withoutEmpty, z.object(shape).partial());
}

function withoutEmpty(value: unknown): unknown {
  if (!isMapping(value)) return value ?? {};
  return Object.fromEntries(Object.entries(value).filter(([, inner]) => inner !== null));
}

/** A field that this version does nothing with. A mistake in it is reported, and stops nothing. */
export function noEffect(schema: z.ZodType = z.unknown()): z.ZodCatch<z.ZodOptional> {
  return schema.optional().catch(undefined).describe('This version does not support it.');
}

/** YAML reads `8080` as a number, and the command `true` as a boolean. */
export function asText<Text extends z.ZodType<string, string>>(
  text: Text,
): z.ZodType<z.infer<Text>> {
  return z.union([text, z.union([z.number(), z.boolean()]).transform(String).pipe(text)]);
}

export function line(maxCharacters: number): z.ZodType<string> {
  return asText(singleLine(maxCharacters));
}

export function textOfKb(kilobytes: number): z.ZodType<string> {
  return asText(textUpTo(kilobytes * 1024, `${kilobytes} KB`).regex(/\S/, 'must not be empty'));
}

/** Also in quotes, or with zeros at its end. */
export function asNumber(number: z.ZodType<number, number>, rule: string): z.ZodType<number> {
  const written = z.string().regex(/^\d+(_\d{3})*(\.\d+)?$/, rule);
  const read = written.transform((text) => Number(text.replaceAll('_', '')));
  return z.union([number, read.pipe(number)], rule);
}

const FLAG_RULE = 'must be true or false';
export const Flag = z.union([z.boolean(), z.stringbool(FLAG_RULE)], FLAG_RULE);

/** One entry may stand by itself, without the brackets. */
export function listOf<Entry>(entry: z.ZodType<Entry>, most: number): z.ZodType<Entry[]> {
  const list = z.array(entry).max(most, `must have at most ${most} entries`);
  return z.union([list, entry.transform((one) => [one])]);
}

export function mapOf<Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  return z.record(z.string(), value);
}

const APPROVAL_RULE = 'must be required or none';
export const Approval = z
  .union([z.enum(['required', 'none'], APPROVAL_RULE), z.boolean()], APPROVAL_RULE)
  .transform((value) => value === 'required' || value === true)
  .describe('With `required`, it waits until a person approves.');
