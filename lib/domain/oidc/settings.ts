import { WriteConflict } from '../../aws/errors.ts';
import type { Stored } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { accessAuditWrite } from '../access/audit.ts';
import type { Context } from '../context.ts';
import { InvalidInput, NotFound } from '../errors.ts';
import { complaintIn } from './complaint.ts';
import { discover, hasAllowedScheme } from './discovery.ts';
import { LOGIN_PATH } from './protocol.ts';
import { redirectUriOf } from './provider.ts';
import { type AuthConfig, Provider, type SetProvider } from './schema.ts';
import { type ProviderRow, providers } from './store.ts';

type SecretPlace = Pick<ProviderRow, 'vault_name' | 'vault_version'>;

export async function authConfig(context: Context): Promise<AuthConfig> {
  const provider = await context.table.get(providers, {});
  const login_url = provider && provider.public_url + LOGIN_PATH;
  return { browser_login: provider !== null, login_url };
}

export async function getProvider(context: Context): Promise<Provider> {
  return viewOf(await requireProvider(context));
}

export async function setProvider(context: Context, request: SetProvider): Promise<Provider> {
  for (const field of ['issuer', 'public_url'] as const) {
    if (hasAllowedScheme(context, new URL(request[field]))) continue;
    throw new InvalidInput(`${field}: must be an https:// URL`);
  }
  await discover(context, request).catch((error: unknown) => {
    throw new InvalidInput(`issuer: discovery failed: ${complaintIn(error)}. Check the URL.`);
  });
  return viewOf(await retryOnConflict(() => store(context, request)));
}

async function store(context: Context, request: SetProvider): Promise<ProviderRow> {
  const { client_secret, ...settings } = request;
  const issuer = new URL(request.issuer).href;
  const before = await context.table.get(providers, {});
  // Another client may be told other subjects for the same people, so it is another provider.
  const isSame = before?.client_id === request.client_id && new URL(before.issuer).href === issuer;
  const same = isSame ? before : null;
  const secret = client_secret === undefined ? same : await keepSecret(context, client_secret);
  if (!secret) throw new InvalidInput('client_secret: is needed for a new issuer or client id');

  const after: ProviderRow = {
    ...settings,
    id: same?.id ?? `oidc_${context.randomHex(20)}`,
    public_url: new URL(request.public_url).href.replace(/\/+$/, ''),
    vault_name: secret.vault_name,
    vault_version: secret.vault_version,
    updated_at: context.now(),
  };
  const entry = { action: 'oidc.set', target: after.issuer, text: describe(after) };
  try {
    await context.table.commit([
      before ? providers.replace({ ...after, rev: before.rev }) : providers.create(after),
      accessAuditWrite(context, null, entry),
    ]);
  } catch (error) {
    if (error instanceof WriteConflict && secret !== same) {
      await context.vault.delete(secret.vault_name);
    }
    throw error;
  }
  if (before && secret !== same) await context.vault.delete(before.vault_name);
  return after;
}

async function keepSecret(context: Context, value: string): Promise<SecretPlace> {
  const vault_name = `${context.deployment.secretPrefix}/oidc/${context.randomHex(20)}`;
  return { vault_name, vault_version: await context.vault.create(vault_name, value) };
}

export function removeProvider(context: Context): Promise<void> {
  return retryOnConflict(async () => {
    const provider = await requireProvider(context);
    const text = `Browser login through ${provider.issuer} was turned off.`;
    await context.table.commit([
      providers.remove(provider),
      accessAuditWrite(context, null, { action: 'oidc.remove', target: provider.issuer, text }),
    ]);
    await context.vault.delete(provider.vault_name);
  });
}

async function requireProvider(context: Context): Promise<Stored<ProviderRow>> {
  const provider = await context.table.get(providers, {});
  if (provider) return provider;
  throw new NotFound('Browser login is off. `cirrata admin oidc set` turns it on.');
}

function viewOf(provider: ProviderRow): Provider {
  return Provider.parse({ ...provider, redirect_uri: redirectUriOf(provider) });
}

function describe({ issuer, client_id, allowed_domains, trusted_domains }: ProviderRow): string {
  const listed = (domains: string[]): string => domains.join(', ') || 'none';
  return (
    `Browser login goes through ${issuer} as ${client_id}. ` +
    `Allowed domains: ${listed(allowed_domains)}. Trusted domains: ${listed(trusted_domains)}.`
  );
}
