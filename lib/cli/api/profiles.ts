import { chmod, mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { hasErrorCode, orNullOn } from '../../tools/error-code.ts';
import { UsageError } from '../errors.ts';
import { tell } from '../terminal/output.ts';

const OWNER_ONLY_FILE = 0o600;
const OWNER_ONLY_FOLDER = 0o700;
const RIGHTS_OF_OTHERS = 0o077;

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

/** With no token it is signed out, and only remembers where to sign in. */
const Profile = z.object({ name: z.string(), url: ApiUrl, token: Token.nullable() });
export type Profile = z.infer<typeof Profile>;

/** There are several, so that `cirrata up` does not cost a user the key of a deployment. */
const Profiles = z.object({ active: z.string().nullable(), profiles: z.array(Profile) });
export type Profiles = z.infer<typeof Profiles>;

export function profileFile(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'cirrata', 'profile.json');
}

/** As this command sees them: `CIRRATA_PROFILE` takes the place of the active one. */
export async function readProfiles(): Promise<Profiles> {
  const saved = await readSavedProfiles();
  const picked = process.env.CIRRATA_PROFILE;
  return picked ? { ...saved, active: profileNamed(saved, picked, 'CIRRATA_PROFILE').name } : saved;
}

/** `source` is the argument or the variable to blame. */
export function profileNamed({ profiles }: Profiles, name: string, source = 'name'): Profile {
  const found = profiles.find((profile) => profile.name === name);
  if (found) return found;
  throw new UsageError(
    `${source}: there is no profile "${name}". \`cirrata profile list\` shows them.`,
  );
}

/** As the file has them, which is what a change has to start from. */
export async function readSavedProfiles(): Promise<Profiles> {
  const text = await orNullOn(['ENOENT', 'ENOTDIR'], readFile(profileFile(), 'utf8'));
  if (text === null) return { active: null, profiles: [] };
  await closeToOthers(profileFile());
  try {
    return Profiles.parse(JSON.parse(text));
  } catch (cause) {
    // The parser's own message may quote a key.
    throw new Error(`${profileFile()} is damaged. Delete it, and save the profile again.`, {
      cause,
    });
  }
}

/** A copy or a restored backup may have a wider mode than we gave the file. */
async function closeToOthers(file: string): Promise<void> {
  if (((await stat(file)).mode & RIGHTS_OF_OTHERS) === 0) return;
  try {
    await chmod(file, OWNER_ONLY_FILE);
    tell(`${file} was open to other users of this machine. It now has mode 600.`);
  } catch (error) {
    if (!hasErrorCode(error, 'EPERM', 'EROFS')) throw error;
    tell(`${file} is open to other users of this machine. Have its owner give it mode 600.`);
  }
}

/** A reader sees the old file or the new one, and no other user ever sees either. */
export async function writeProfiles(saved: Profiles): Promise<void> {
  const file = profileFile();
  const draft = `${file}.${process.pid}`;
  await mkdir(dirname(file), { recursive: true, mode: OWNER_ONLY_FOLDER });
  // A file that is already there would keep its own mode.
  await rm(draft, { force: true });
  await writeFile(draft, `${JSON.stringify(saved, null, 2)}\n`, { mode: OWNER_ONLY_FILE });
  await rename(draft, file);
}

/** Makes it the active one, unless it is picked for this command alone. Gives the one that was. */
export async function saveProfile(profile: Profile): Promise<string | null> {
  const { active, profiles } = await readSavedProfiles();
  const others = profiles.filter(({ name }) => name !== profile.name);
  const isPicked = profile.name === process.env.CIRRATA_PROFILE;
  await writeProfiles({
    active: isPicked ? (active ?? profile.name) : profile.name,
    profiles: [...others, profile],
  });
  return active;
}

/** In each profile that holds one of the `old` tokens. Gives the names of those profiles. */
export async function replaceToken(old: string[], token: string | null): Promise<string[]> {
  const { active, profiles } = await readSavedProfiles();
  const holders = profiles.filter((profile) => old.some((one) => one === profile.token));
  if (holders.length === 0) return [];
  const changed = profiles.map((one) => (holders.includes(one) ? { ...one, token } : one));
  await writeProfiles({ active, profiles: changed });
  return holders.map(({ name }) => name);
}

export function warnOfEnvironment(): void {
  for (const variable of ['CIRRATA_URL', 'CIRRATA_TOKEN']) {
    if (process.env[variable]) tell(`${variable} is set, and outranks the profile.`);
  }
  const picked = process.env.CIRRATA_PROFILE;
  if (picked) tell(`CIRRATA_PROFILE is set, so commands here use the profile ${picked}.`);
}
