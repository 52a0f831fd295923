import { isMapping } from '../input/yaml-content.ts';
import { secretsNamedIn } from '../secrets/references.ts';
import { MOST_SECRETS, SecretKey } from '../secrets/schema.ts';
import type { Path } from './findings.ts';

/** The fields whose values are the names of secrets. */
const NAMING = /(^|\.)(requires\.secrets(\.\d+)?|auth\.(username|token)_secret)$/;

/** Every secret that a manifest refers to or requires, in whichever section, and where it first does. */
export function namedSecrets(content: unknown): Map<string, Path> {
  const places = new Map<string, Path>();
  const visit = (part: unknown, path: Path): void => {
    if (Array.isArray(part))
      for (const [index, item] of part.entries()) visit(item, [...path, index]);
    if (isMapping(part)) for (const key of Object.keys(part)) visit(part[key], [...path, key]);
    if (typeof part !== 'string') return;
    const keys = NAMING.test(path.slice(-3).join('.')) ? [part] : secretsNamedIn([part]);
    for (const key of keys) {
      const isNew = !places.has(key) && places.size < MOST_SECRETS;
      if (isNew && SecretKey.safeParse(key).success) places.set(key, path);
    }
  };
  visit(content, []);
  return places;
}
