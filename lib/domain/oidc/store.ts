import { z } from 'zod';
import { RowType, type Stored } from '../../aws/row-type.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { Forbidden } from '../errors.ts';
import { later, SECOND, Timestamp } from '../time.ts';
import { hashToken } from '../tokens/opaque.ts';
import type { IdentityRow } from '../users/schema.ts';
import { Person } from './person.ts';
import { ProviderSettings } from './schema.ts';

const ProviderRow = ProviderSettings.extend({
  /** New for each issuer and client, and after a removal. What was proved under another is void. */
  id: z.string(),
  vault_name: z.string(),
  vault_version: z.string(),
});
export type ProviderRow = z.infer<typeof ProviderRow>;

/** One for the deployment. */
export const providers = new RowType({
  name: 'oidcprovider',
  schema: ProviderRow,
  key: { partition: [], sort: [] },
});

/** The table removes a row some time after its end, so readers check `expires_at`. */
const Expiry = z.object({ expires_at: Timestamp, [EXPIRY_FIELD]: z.int() });

const Step = Expiry.extend({ provider_id: z.string(), code_challenge: z.string() });

const LoginRow = Step.extend({
  state_hash: z.string(),
  browser_hash: z.string(),
  return_to: z.string(),
  client_state: z.string(),
});
export type LoginRow = z.infer<typeof LoginRow>;

/** A browser that is away at the provider. */
export const logins = new RowType({
  name: 'oidclogin',
  schema: LoginRow,
  key: { partition: ['state_hash'], sort: [] },
});

const HandoverRow = Step.extend({ code_hash: z.string(), person: Person });
export type HandoverRow = z.infer<typeof HandoverRow>;

/** Whom the provider has named, until the client swaps the code for a token. */
export const handovers = new RowType({
  name: 'oidchandover',
  schema: HandoverRow,
  key: { partition: ['code_hash'], sort: [] },
});

/** Finds a subject's user. It counts only while that user's row has the identity. */
export const subjects = new RowType({
  name: 'oidcsubject',
  schema: z.object({ fingerprint: z.string(), user_id: z.string() }),
  key: { partition: ['fingerprint'], sort: [] },
});

export function expiryAfter(context: Context, milliseconds: number): z.infer<typeof Expiry> {
  const expires_at = later(context.now(), milliseconds);
  return { expires_at, [EXPIRY_FIELD]: Math.ceil(Date.parse(expires_at) / SECOND) };
}

export function fingerprintOf(provider: ProviderRow, { issuer, subject }: Person): string {
  return `${provider.id}:${hashToken(JSON.stringify([issuer, subject]))}`;
}

export function isAt(provider: ProviderRow, identity: IdentityRow): boolean {
  return identity.provider === 'oidc' && identity.fingerprint.startsWith(`${provider.id}:`);
}

/** Asked with each request, so that one write of the settings ends all of a provider's tokens. */
export async function isOfFormerProvider(
  context: Context,
  identity: IdentityRow,
): Promise<boolean> {
  if (identity.provider !== 'oidc') return false;
  const provider = await context.table.get(providers, {});
  return provider === null || !isAt(provider, identity);
}

/** The provider that a sign-in was begun with, if that is still the deployment's. */
export async function providerOf(
  context: Context,
  { provider_id }: z.infer<typeof Step>,
): Promise<Stored<ProviderRow>> {
  const provider = await context.table.get(providers, {});
  if (provider?.id === provider_id) return provider;
  throw providerChanged();
}

export function providerChanged(): Forbidden {
  return new Forbidden('Browser login was changed or turned off during this sign-in. Begin again.');
}
