import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { orNullOn } from '../../tools/error-code.ts';
import { tell } from '../terminal/output.ts';

const OWNER_ONLY_FILE = 0o600;
const OWNER_ONLY_FOLDER = 0o700;

/** With no slash at its end, so that two spellings of one address compare as equal. */
export const ApiUrl = z
  .url({ protocol: /^https?$/, error: 'must be an http:// or https:// URL', abort: true })
  .transform((text) => new URL(text))
  .refine(
    (url) => !(url.username || url.password || url.search || url.hash),
    'must have no user name, query or fragment',
  )
  .transform((url) => url.href.replace(/\/+$/, ''));

export const Token = z
  .string()
  .trim()
  .regex(/^[!-~]+$/, 'must be a key: ASCII, with no space or line break');

const Profile = z.object({ name: z.string(), url: ApiUrl, token: Token });
export type Profile = z.infer<typeof Profile>;

/** There are several, so that `cirrata up` does not cost a user the key of a deployment. */
const Profiles = z.object({ active: z.string().nullable(), profiles: z.array(Profile) });
export type Profiles = z.infer<typeof Profiles>;

export function profileFile(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'cirrata', 'profile.json');
}

export async function readProfiles(): Promise<Profiles> {
  const text = await orNullOn(['ENOENT', 'ENOTDIR'], readFile(profileFile(), 'utf8'));
  if (text === null) return { active: null, profiles: [] };
  try {
    return Profiles.parse(JSON.parse(text));
  } catch (cause) {
    // The parser's own message may quote a key.
    throw new Error(`${profileFile()} is damaged. Delete it, and save the profile again.`, {
      cause,
    });
  }
}

/** A reader sees the old file or the new one, and no other user ever sees either. */
export async function writeProfiles(saved: Profiles): Promise<void> {
  const file = profileFile();
  const draft = `${file}.${process.pid}`;
  await mkdir(dirname(file), { recursive: true, mode: OWNER_ONLY_FOLDER });
  await writeFile(draft, `${JSON.stringify(saved, null, 2)}\n`, { mode: OWNER_ONLY_FILE });
  await rename(draft, file);
}

/** Makes it the active one, and returns the name of the one that was. */
export async function saveProfile(profile: Profile): Promise<string | null> {
  const { active, profiles } = await readProfiles();
  const others = profiles.filter(({ name }) => name !== profile.name);
  await writeProfiles({ active: profile.name, profiles: [...others, profile] });
  return active;
}

export function warnOfEnvironment(): void {
  for (const variable of ['CIRRATA_URL', 'CIRRATA_TOKEN']) {
    if (process.env[variable]) tell(`${variable} is set, and outranks the profile.`);
  }
}
