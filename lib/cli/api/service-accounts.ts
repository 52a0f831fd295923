/** The command line says "service account", as Eve's does, for the API's service principal. */
import type { ApiClient } from '../../client/api-client.ts';
import type {
  MintedPrincipalToken,
  MintPrincipalToken,
  ServicePrincipal,
} from '../../domain/service-principals/schema.ts';
import { UsageError } from '../errors.ts';
import { findOrg } from './find.ts';

type AccountRoutes = ApiClient['orgs'][':org_id']['service-principals'];

export function accountRoutes(api: ApiClient): AccountRoutes {
  return api.orgs[':org_id']['service-principals'];
}

export function pathOf({ org_id, id }: ServicePrincipal): { org_id: string; sp_id: string } {
  return { org_id, sp_id: id };
}

export async function allAccounts(api: ApiClient, org?: string): Promise<ServicePrincipal[]> {
  const param = { org_id: (await findOrg(api, org)).id };
  return (await (await accountRoutes(api).$get({ param })).json()).data;
}

/** By id or name. */
export async function findAccount(
  api: ApiClient,
  { org, name }: { org?: string; name: string },
): Promise<ServicePrincipal> {
  const accounts = await allAccounts(api, org);
  const found =
    accounts.find(({ id }) => id === name) ??
    accounts.find((account) => account.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  throw new UsageError(
    `--name: this org has no service account "${name}". ` +
      '`cirrata auth list-service-accounts` shows them.',
  );
}

export async function mintFor(
  api: ApiClient,
  account: ServicePrincipal,
  json: MintPrincipalToken,
): Promise<MintedPrincipalToken> {
  return (await accountRoutes(api)[':sp_id'].tokens.$post({ param: pathOf(account), json })).json();
}
