import { SignJWT } from 'jose';
import { z } from 'zod';
import { later, MINUTE, SECOND } from '../time.ts';
import { fullName } from './address.ts';
import { ask, type Caller, contentOf, isSuccess } from './api.ts';
import { type AppOnRepository, appRefusal, wrongInstallation } from './app-refusals.ts';
import { readPrivateKey } from './app-secrets.ts';
import { PURPOSES } from './purposes.ts';

/** For both requests together: well inside the time of an API request or a brain cycle. */
const MINTING_TIMEOUT_MS = 8 * SECOND;
/** GitHub refuses a JWT from the future, or one that ends over 10 minutes from its own now. */
const JWT_BACKDATING_MS = MINUTE;
const JWT_LIFE_MS = 5 * MINUTE;

const Installation = z.object({ id: z.int() });

const InstallationToken = z.object({
  token: z.string().regex(/^[!-~]+$/),
  expires_at: z.iso.datetime({ offset: true }),
});
export type InstallationToken = z.infer<typeof InstallationToken>;

const Grant = InstallationToken.extend({
  repositories: z.array(z.object({ full_name: z.string() })).default([]),
});

/** A token for this one repository. Throws `CannotRun` if GitHub refuses. */
export async function mintInstallationToken(
  app: AppOnRepository,
  privateKey: string,
  now: string,
  { privateRanges, signal }: { privateRanges: string[]; signal?: AbortSignal },
): Promise<InstallationToken> {
  const caller: Caller = {
    apiUrl: app.address.apiUrl,
    bearer: await signJwt(app.id, privateKey, now),
    privateRanges,
    signal: signal ?? AbortSignal.timeout(MINTING_TIMEOUT_MS),
  };
  const answer = await ask(caller, 'POST /app/installations/{installation_id}/access_tokens', {
    installation_id: app.installationId ?? (await findInstallation(caller, app)),
    repositories: [app.address.repo],
    permissions: PURPOSES[app.purpose].permissions,
  });
  if (!isSuccess(answer)) throw appRefusal(app, answer);

  const { repositories, ...token } = contentOf(caller, answer, Grant);
  // The request names no owner, and another owner's installation may have a repository so named.
  const wanted = fullName(app.address).toLowerCase();
  if (repositories.some(({ full_name }) => full_name.toLowerCase() !== wanted)) {
    throw wrongInstallation(app);
  }
  return token;
}

function signJwt(appId: string, privateKey: string, now: string): Promise<string> {
  return new SignJWT()
    .setProtectedHeader({ alg: 'RS256', typ: 'JWT' })
    .setIssuer(appId)
    .setIssuedAt(new Date(later(now, -JWT_BACKDATING_MS)))
    .setExpirationTime(new Date(later(now, JWT_LIFE_MS)))
    .sign(readPrivateKey(privateKey));
}

async function findInstallation(caller: Caller, app: AppOnRepository): Promise<number> {
  const { owner, repo } = app.address;
  const answer = await ask(caller, 'GET /repos/{owner}/{repo}/installation', { owner, repo });
  if (!isSuccess(answer)) throw appRefusal(app, answer);
  return contentOf(caller, answer, Installation).id;
}
