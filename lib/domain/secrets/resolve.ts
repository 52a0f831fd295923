import type { Context } from '../context.ts';
import { CannotRun } from '../errors.ts';
import { appToken } from '../github/app-token.ts';
import { type Credential, PROVIDERS, type Provider } from '../harnesses/catalog.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { parseSshAddress } from '../repositories/ssh/address.ts';
import { SSH_SECRETS, type SshCredential } from '../repositories/ssh/credential.ts';
import { SET_KEY_COMMAND } from '../repositories/ssh/refusals.ts';
import { mayRedirect } from './rules.ts';
import { type Scope, ScopeType, SYSTEM_SCOPE } from './schema.ts';
import { readSecret, type SecretRow, secrets } from './store.ts';

/** The scopes that work in a project draws on, narrowest first. */
export function scopesOf(project: ProjectRow, userId: string | null): Scope[] {
  const user: Scope[] = userId === null ? [] : [{ scope_type: 'user', scope_id: userId }];
  return [
    { scope_type: 'project', scope_id: project.id },
    ...user,
    { scope_type: 'org', scope_id: project.org_id },
    SYSTEM_SCOPE,
  ];
}

/** Every scope's secret of this key, the winner first. No value is read. */
export async function findSecrets(
  context: Context,
  scopes: Scope[],
  key: string,
): Promise<SecretRow[]> {
  const reads = scopes.map((scope) => context.table.get(secrets, { ...scope, key }));
  return (await Promise.all(reads)).filter((row) => row !== null);
}

export interface CredentialRows {
  provider: Provider;
  key: SecretRow;
  /** The endpoint that the key was stored for; null for the provider's own. */
  baseUrl: SecretRow | null;
  /** An endpoint named by a narrower scope than the key's, which the key may not be sent to. */
  refusedBaseUrl: SecretRow | null;
}

export async function findCredential(
  context: Context,
  scopes: Scope[],
  provider: Provider,
): Promise<CredentialRows | null> {
  const [key] = await findSecrets(context, scopes, provider.keySecret);
  if (!key) return null;
  const baseUrls = await findSecrets(context, scopes, provider.baseUrlSecret);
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
  userId: string | null = null,
  { fresh = false }: { fresh?: boolean } = {},
): Promise<Credential | null> {
  const repository = URL.parse(project.repo_url);
  if (!repository || repository.protocol === 'file:') return null;
  const rows = await findGitCredential(context, scopesOf(project, userId));
  if (!rows) return null;
  const baseUrl = await readBaseUrl(context, rows);
  if (new URL(baseUrl).origin !== repository.origin) return null;
  if (rows.provider === PROVIDERS.github) {
    return { key: await readSecret(context, rows.key), baseUrl };
  }
  const request = { privateKey: rows.key, baseUrl, repoUrl: project.repo_url, fresh };
  return { key: await appToken(context, request), baseUrl };
}

/** Null unless the project's repository has an SSH address. */
export async function sshCredential(
  context: Context,
  project: ProjectRow,
  userId: string | null = null,
): Promise<SshCredential | null> {
  if (!parseSshAddress(project.repo_url)) return null;
  const scopes = scopesOf(project, userId);
  const [key] = await findSecrets(context, scopes, SSH_SECRETS.privateKey);
  if (!key) throw new CannotRun(`${project.repo_url} needs an SSH key. Run ${SET_KEY_COMMAND}.`);
  const [hosts] = await findSecrets(context, scopes, SSH_SECRETS.knownHosts);
  return {
    privateKey: await readSecret(context, key),
    knownHosts: hosts ? await readSecret(context, hosts) : '',
  };
}

/** The narrowest scope that has either wins. Within one, the App does: its tokens can do less. */
async function findGitCredential(
  context: Context,
  scopes: Scope[],
): Promise<CredentialRows | null> {
  const [app, token] = await Promise.all([
    findCredential(context, scopes, PROVIDERS.githubApp),
    findCredential(context, scopes, PROVIDERS.github),
  ]);
  if (!app || !token) return app ?? token;
  const width = ({ key }: CredentialRows): number => ScopeType.options.indexOf(key.scope_type);
  return width(token) < width(app) ? token : app;
}
