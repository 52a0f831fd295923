import { z } from 'zod';
import { interpolate } from './references.ts';

export const GivenSecret = z.object({ key: z.string(), value: z.string(), is_file: z.boolean() });
export type GivenSecret = z.infer<typeof GivenSecret>;

/** The variables of a job or of verify, and the secrets that they name. */
export const Provisions = z.object({
  /** As they were written. Only the arm knows where a file will be. */
  variables: z.record(z.string(), z.string()),
  facts: z.record(z.string(), z.string()),
  secrets: z.array(GivenSecret),
  /** What it has to do without, for its log. */
  notices: z.array(z.string()),
});
export type Provisions = z.infer<typeof Provisions>;

/** A secret of the type `file` stands for its path, which is its key under `filesFolder`. */
export function environmentOf(
  { variables, facts, secrets }: Provisions,
  filesFolder: string,
): Record<string, string> {
  const texts = new Map(
    secrets.map(({ key, value, is_file }) => [key, is_file ? `${filesFolder}/${key}` : value]),
  );
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name, interpolate(value, texts, facts)]),
  );
}
