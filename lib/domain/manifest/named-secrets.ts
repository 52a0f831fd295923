import { z } from 'zod';
import { secretsNamedIn } from '../secrets/references.ts';
import { MOST_SECRETS, SecretKey } from '../secrets/schema.ts';

const Requiring = z.object({ requires: z.object({ secrets: z.array(z.unknown()) }) });

/** Every secret that a manifest refers to or requires, in whichever section. */
export function namedSecrets(manifest: unknown): string[] {
  const names = new Set<unknown>();
  // An alias can lead back to where it stands. A set that grows is still walked to its end.
  const parts = new Set([manifest]);
  for (const part of parts) {
    if (typeof part === 'string') for (const key of secretsNamedIn([part])) names.add(key);
    if (typeof part !== 'object' || part === null) continue;
    const required = 'requires' in part ? Requiring.safeParse(part).data?.requires.secrets : [];
    for (const key of required ?? []) names.add(key);
    for (const inner of Object.values(part)) parts.add(inner);
  }
  const keys = [...names].flatMap((name) => SecretKey.safeParse(name).data ?? []);
  return keys.sort().slice(0, MOST_SECRETS);
}
