/** A file in a working tree on this machine, whose values lie over those of every scope. */
import { z } from 'zod';
import type { Context } from '../context.ts';
import { textUpTo } from '../input/fields.ts';
import { readYaml } from '../input/yaml.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { isLocalRepository } from '../repositories/names.ts';
import { isBinding, isBrokered } from './rules.ts';
import { DEV_SECRETS_PATH, LARGEST_SECRET_BYTES, SecretKey } from './schema.ts';

/** Eve's way of saying that the real value has to be set through the API. */
const PLACEHOLDER = /^\$\{\w+\}$/;

const LAYOUT = 'lines of KEY: value belong under `secrets:` and then `default:`';

const Section = z.record(SecretKey, textUpTo(LARGEST_SECRET_BYTES, '64 KB'), {
  error: (issue) => (issue.code === 'invalid_type' ? LAYOUT : undefined),
});
const orEmpty = (value: unknown): unknown => value || {};
const DevSecretsFile = z.preprocess(
  orEmpty,
  z.strictObject(
    {
      secrets: z.preprocess(orEmpty, z.record(z.string(), z.preprocess(orEmpty, Section), LAYOUT)),
    },
    LAYOUT,
  ),
);

export interface DevSecrets {
  values: Map<string, string>;
  /** A repository is not to say which model or git credential is used, or where one goes. */
  ignored: string[];
}

/** Throws `CannotRun`, with the line and the cause, for a file that can't be used. */
export function parseDevSecrets(bytes: Buffer, envName: string | null): DevSecrets {
  const { secrets } = readYaml(DEV_SECRETS_PATH, bytes, DevSecretsFile, { holdsSecrets: true });
  const entries = Object.entries({ ...secrets.default, ...(envName && secrets[envName]) });
  const isIgnored = (key: string): boolean => isBrokered({ key }) || isBinding(key);
  const usable = entries.filter(
    ([key, value]) => value !== '' && !PLACEHOLDER.test(value) && !isIgnored(key),
  );
  return { values: new Map(usable), ignored: entries.map(([key]) => key).filter(isIgnored) };
}

export async function readDevSecrets(
  context: Context,
  { repo_url }: ProjectRow,
  envName: string | null,
): Promise<DevSecrets> {
  const bytes =
    isLocalRepository(repo_url) && (await context.readLocalFile?.(repo_url, DEV_SECRETS_PATH));
  return bytes ? parseDevSecrets(bytes, envName) : { values: new Map(), ignored: [] };
}
