/** The credentials that Cirrata uses on a job's behalf, each with the host that it is bound to. */
import type { Context } from '../context.ts';
import { CannotRun } from '../errors.ts';
import { addressOf, type GitHubAddress } from '../github/address.ts';
import { appToken, type TokenWish } from '../github/app-token.ts';
import { type Credential, PROVIDERS, type Provider } from '../harnesses/catalog.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { isLocalRepository } from '../repositories/names.ts';
import { parseSshAddress } from '../repositories/ssh/address.ts';
import { SSH_SECRETS, type SshCredential } from '../repositories/ssh/credential.ts';
import { SET_KEY_COMMAND } from '../repositories/ssh/refusals.ts';
import { mayRedirect } from './rules.ts';
import { type Lender, ScopeType, type SecretType } from './schema.ts';
import { type Keyring, readKeyring, winnerOf } from './scopes.ts';
import { readSecret, type SecretRow } from './store.ts';

export interface CredentialRows {
  provider: Provider;
  key: SecretRow;
  /** The endpoint that the key was stored for; null for the provider's own. */
  baseUrl: SecretRow | null;
  /** An endpoint named by a narrower scope than the key's, which the key may not be sent to. */
  refusedBaseUrl: SecretRow | null;
}

export function findCredential(
  keyring: Keyring,
  provider: Provider,
  key = winnerOf(keyring, provider.keySecret),
): CredentialRows | null {
  if (!key) return null;
  const baseUrls = keyring.filter((row) => row.key === provider.baseUrlSecret);
  const isAllowed = (row: SecretRow): boolean => mayRedirect(row.scope_type, key.scope_type);
  return {
    provider,
    key,
    baseUrl: baseUrls.find(isAllowed) ?? null,
    refusedBaseUrl: baseUrls.find((row) => !isAllowed(row)) ?? null,
  };
}

export async function readCredential(context: Context, rows: CredentialRows): Promise<Credential> {
  return { key: await readSecret(context, rows.key), baseUrl: await readBaseUrl(context, rows) };
}

async function readBaseUrl(context: Context, rows: CredentialRows): Promise<string> {
  return rows.baseUrl ? await readSecret(context, rows.baseUrl) : rows.provider.defaultBaseUrl;
}

/**
 * The git token, if a token or a GitHub App was stored for the host of the project's repository.
 * An App's token has at least 30 minutes left, and with `fresh` it is newly minted.
 */
export async function gitCredential(
  context: Context,
  project: ProjectRow,
  lender: Lender | null = null,
  { fresh = false }: { fresh?: boolean } = {},
): Promise<Credential | null> {
  const repository = URL.parse(project.repo_url);
  if (!repository?.protocol.startsWith('http')) return null;
  const rows = findGitCredential(await readKeyring(context, project, lender));
  if (!rows) return null;
  const baseUrl = await readBaseUrl(context, rows);
  if (new URL(baseUrl).origin !== repository.origin) return null;
  const place = { baseUrl, repoUrl: project.repo_url };
  return { key: await tokenOf(context, rows, place, { purpose: 'work', fresh }), baseUrl };
}

/** A token for GitHub's API. A repository that is reached over SSH may have one too. */
export async function apiCredential(
  context: Context,
  project: ProjectRow,
  wish: TokenWish,
): Promise<{ address: GitHubAddress; token: string } | null> {
  if (isLocalRepository(project.repo_url)) return null;
  const rows = findGitCredential(await readKeyring(context, project, null));
  if (!rows) return null;
  const baseUrl = await readBaseUrl(context, rows);
  const ssh = parseSshAddress(project.repo_url);
  const isOnHost = ssh?.host === new URL(baseUrl).hostname;
  const repoUrl = isOnHost
    ? `${baseUrl.replace(/\/+$/, '')}/${ssh.path.replace(/^\//, '')}`
    : project.repo_url;
  const address = addressOf(repoUrl, baseUrl);
  return address && { address, token: await tokenOf(context, rows, { baseUrl, repoUrl }, wish) };
}

function tokenOf(
  context: Context,
  { provider, key }: CredentialRows,
  place: { baseUrl: string; repoUrl: string },
  wish: TokenWish,
): Promise<string> {
  if (provider === PROVIDERS.github) return readSecret(context, key);
  return appToken(context, { privateKey: key, ...place, ...wish });
}

/** The narrowest scope that has either wins. Within one, the App does: its tokens can do less. */
function findGitCredential(keyring: Keyring): CredentialRows | null {
  const { github, githubApp } = PROVIDERS;
  const app = findCredential(keyring, githubApp);
  const token = findCredential(keyring, github, ofType(keyring, 'github_token', github.keySecret));
  if (!app || !token) return app ?? token;
  const width = ({ key }: CredentialRows): number => ScopeType.options.indexOf(key.scope_type);
  return width(token) < width(app) ? token : app;
}

/** Null unless the repository is reached over SSH. A key is offered only to a host that is known. */
export async function sshCredential(
  context: Context,
  project: ProjectRow,
  lender: Lender | null = null,
): Promise<SshCredential | null> {
  if (!parseSshAddress(project.repo_url)) return null;
  const keyring = await readKeyring(context, project, lender);
  const key = ofType(keyring, 'ssh_key', SSH_SECRETS.privateKey);
  if (!key) {
    throw new CannotRun(
      `The repository ${project.repo_url} is reached over SSH, and no key is set. ` +
        `Run ${SET_KEY_COMMAND}.`,
    );
  }
  const lists = keyring
    .filter((row) => row.key === SSH_SECRETS.knownHosts)
    .filter((row) => mayRedirect(row.scope_type, key.scope_type))
    .map((row) => readSecret(context, row));
  const [privateKey, ...hosts] = await Promise.all([readSecret(context, key), ...lists]);
  return { privateKey, knownHosts: hosts.join('\n') };
}

/** The narrowest scope's. Of several there, the one with the usual key, or else the first by key. */
function ofType(keyring: Keyring, type: SecretType, usualKey: string): SecretRow | null {
  const fitting = keyring.filter((row) => row.type === type || row.key === usualKey);
  const narrowest = fitting.filter((row) => row.scope_type === fitting[0]?.scope_type);
  return winnerOf(narrowest, usualKey) ?? narrowest[0] ?? null;
}
