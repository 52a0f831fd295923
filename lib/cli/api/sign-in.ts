/** Where a sign-in goes, and where its token is kept. */
import { type ApiClient, createApiClient } from '../../client/api-client.ts';
import { Reference } from '../../domain/input/fields.ts';
import { UsageError } from '../errors.ts';
import { checked } from '../input/checked.ts';
import { ApiUrl, type Profile, readProfiles, saveProfile, warnOfEnvironment } from './profiles.ts';

const DEFAULT_PROFILE = 'default';

export interface SignInTarget {
  profile: string;
  url: string;
  /** It sends no token. */
  api: ApiClient;
}

/** The flags win, then `CIRRATA_URL`, then the active profile. */
export async function findSignInTarget(flags: {
  apiUrl?: string;
  profile?: string;
}): Promise<SignInTarget> {
  const named = flags.profile && checked('--profile', Reference, flags.profile);
  const { active, profiles } = await readProfiles();
  const called = (wanted?: string | null): Profile | undefined =>
    profiles.find(({ name }) => name === wanted);
  const saved = called(named) ?? called(active);
  const given = flags.apiUrl ?? (process.env.CIRRATA_URL || saved?.url);
  if (given === undefined) throw new UsageError('--api-url: say which Cirrata to sign in to.');
  const url = checked(flags.apiUrl ? '--api-url' : 'CIRRATA_URL', ApiUrl, given);

  // Unless it is named, another deployment's profile is never written over.
  const own = [saved, ...profiles].find((profile) => profile?.url === url)?.name;
  const isTaken = profiles.some(({ name }) => name === DEFAULT_PROFILE);
  const fresh = isTaken ? new URL(url).host.replace(/[^\w-]+/g, '-') : DEFAULT_PROFILE;
  return { profile: named || (own ?? fresh), url, api: createApiClient(url, null) };
}

export async function keepToken({ profile, url }: SignInTarget, token: string): Promise<void> {
  await saveProfile({ name: profile, url, token });
  warnOfEnvironment();
}
