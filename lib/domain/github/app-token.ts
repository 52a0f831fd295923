import type { Context } from '../context.ts';
import { CannotRun } from '../errors.ts';
import { readSecret, type SecretRow, secrets } from '../secrets/store.ts';
import { addressOf } from './address.ts';
import { APP_SECRETS } from './app-secrets.ts';
import { mintInstallationToken } from './installation-token.ts';
import type { Purpose } from './purposes.ts';
import { lastsLongEnough } from './token-cache.ts';

export interface TokenWish {
  purpose: Purpose;
  /** Not one that has been used before. */
  fresh: boolean;
  /** For a caller with a deadline of its own. */
  signal?: AbortSignal;
}

interface TokenRequest extends TokenWish {
  privateKey: SecretRow;
  /** The host that the key was stored for. */
  baseUrl: string;
  repoUrl: string;
}

/** A token for the repository, from the App that this private key belongs to. */
export async function appToken(context: Context, request: TokenRequest): Promise<string> {
  const { privateKey, baseUrl, repoUrl, purpose, fresh, signal } = request;
  const address = addressOf(repoUrl, baseUrl);
  if (!address) {
    throw new CannotRun(
      `A GitHub App works only on a repository at <owner>/<name> under ${baseUrl}, and ${repoUrl} ` +
        'is not one. Check the address (`cirrata project update --repo`) and GITHUB_BASE_URL.',
    );
  }
  const { id, installationId } = await findIds(context, privateKey);

  // With the versions in the key, a secret that is set anew takes effect at once.
  const versions = [privateKey, id, installationId].map((row) => row?.vault_version);
  const cacheKey = JSON.stringify([address, purpose, versions]);
  const cached = fresh ? null : context.gitHubTokens.get(cacheKey, context.now());
  if (cached) return cached.token;

  const app = {
    id: await readSecret(context, id),
    installationId: installationId && (await readSecret(context, installationId)),
    address,
    purpose,
  };
  const pem = await readSecret(context, privateKey);
  const reach = { privateRanges: context.deployment.allowedPrivateRanges, signal };
  const minted = await mintInstallationToken(app, pem, context.now(), reach);
  if (!lastsLongEnough(minted, context.now())) {
    throw new Error(`GitHub's new token ends too soon, at ${minted.expires_at}. Check the clock.`);
  }
  context.gitHubTokens.set(cacheKey, minted, context.now());
  return minted.token;
}

/** Only the key's own scope counts: another scope's ids are those of another App. */
async function findIds(
  context: Context,
  { scope_type, scope_id }: SecretRow,
): Promise<{ id: SecretRow; installationId: SecretRow | null }> {
  const [id, installationId] = await Promise.all([
    context.table.get(secrets, { scope_type, scope_id, key: APP_SECRETS.id }),
    context.table.get(secrets, { scope_type, scope_id, key: APP_SECRETS.installationId }),
  ]);
  if (id) return { id, installationId };
  throw new CannotRun(
    `The ${scope_type} scope has ${APP_SECRETS.privateKey}, but no ${APP_SECRETS.id}. ` +
      `Run \`cirrata secrets set ${APP_SECRETS.id}\` for that scope.`,
  );
}
