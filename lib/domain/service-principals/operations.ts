import { decodeProtectedHeader } from 'jose';
import type { Stored, Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import { orgPlace } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import { principalGrants } from '../access/grants.ts';
import { actorOf, type Context } from '../context.ts';
import { Conflict, NotFound } from '../errors.ts';
import { freeName, isSameName, takeName, type UniqueName } from '../names/store.ts';
import { requireOrg } from '../orgs/store.ts';
import { requireHeld } from '../policy/holding.ts';
import { forgetSubjectWrites } from '../policy/store.ts';
import { HOUR, SECOND } from '../time.ts';
import { DEFAULT_TOKEN_DAYS } from '../tokens/claims.ts';
import { newTokenId } from '../tokens/issue.ts';
import { secondsAfter, signToken } from '../tokens/jwt.ts';
import {
  type CreateServicePrincipal,
  MintedPrincipalToken,
  type MintPrincipalToken,
  PrincipalToken,
  ServicePrincipal,
} from './schema.ts';
import { liveTokensOf, principals, principalTokens } from './store.ts';

const MOST_PRINCIPALS = 200;
/** A principal and its tokens are deleted in one transaction, which holds 100 rows. */
const MOST_TOKENS = 50;

interface PrincipalPath {
  org_id: string;
  sp_id: string;
}

function nameOf({ org_id, name }: ServicePrincipal): UniqueName {
  return { kind: 'principal-name', within: org_id, name };
}

function audited(
  context: Context,
  principal: ServicePrincipal,
  action: string,
  did: string,
): Write {
  const text = `The service principal ${principal.name} ${did}.`;
  const entry = { action: `service_principal.${action}`, target: principal.id, text };
  return accessAuditWrite(context, orgPlace(principal.org_id), entry);
}

export function createPrincipal(
  context: Context,
  orgReference: string,
  { name, description = null }: CreateServicePrincipal,
): Promise<ServicePrincipal> {
  return retryOnConflict(async () => {
    const { id: org_id } = await requireOrg(context, orgReference);
    const others = await context.table.list(principals, { org_id });
    const namesake = others.find((other) => isSameName(other.name, name));
    if (namesake) throw new Conflict(`name: ${namesake.id} has it. Choose another.`);
    if (others.length >= MOST_PRINCIPALS) {
      throw new Conflict(`org_id: an org may have ${MOST_PRINCIPALS} service principals.`);
    }
    const now = context.now();
    const made = { created_by: actorOf(context).id, created_at: now, updated_at: now };
    const principal = { id: `sp_${context.randomHex(20)}`, org_id, name, description, ...made };
    await context.table.commit([
      principals.create(principal),
      takeName(nameOf(principal), principal.id),
      audited(context, principal, 'create', 'was created'),
    ]);
    return principal;
  });
}

/** Oldest first. */
export async function listPrincipals(
  context: Context,
  orgReference: string,
): Promise<ServicePrincipal[]> {
  const { id: org_id } = await requireOrg(context, orgReference);
  const rows = await context.table.list(principals, { org_id });
  return oldestFirst(rows).map((row) => ServicePrincipal.parse(row));
}

export async function getPrincipal(
  context: Context,
  path: PrincipalPath,
): Promise<ServicePrincipal> {
  return ServicePrincipal.parse(await requirePrincipal(context, path));
}

export function deletePrincipal(context: Context, path: PrincipalPath): Promise<void> {
  return retryOnConflict(async () => {
    const principal = await requirePrincipal(context, path, { include_deleted: true });
    const { org_id, id } = principal;
    await context.table.commit([
      principals.remove(principal),
      freeName(nameOf(principal)),
      ...(await liveTokensOf(context, principal)).map((token) => principalTokens.discard(token)),
      ...(await forgetSubjectWrites(context, org_id, { type: 'service_principal', id })),
      audited(context, principal, 'delete', 'was deleted, with its tokens'),
    ]);
  });
}

/** Whoever gets the token gets all that the principal is bound to, so they must hold that too. */
export function mintPrincipalToken(
  context: Context,
  path: PrincipalPath,
  request: MintPrincipalToken,
): Promise<MintedPrincipalToken> {
  const scopes = [...new Set(request.scopes)];
  const hours = request.ttl_hours ?? (request.ttl_days ?? DEFAULT_TOKEN_DAYS) * 24;
  return retryOnConflict(async () => {
    const principal = await requirePrincipal(context, path);
    const { org_id, id: principal_id } = principal;
    for (const grant of await principalGrants(context, principal, scopes)) {
      requireHeld(actorOf(context), grant);
    }
    if ((await liveTokensOf(context, principal)).length >= MOST_TOKENS) {
      throw new Conflict(`sp_id: it may have ${MOST_TOKENS} tokens. Revoke one first.`);
    }
    const [id, exp] = [newTokenId(context), secondsAfter(context, hours * HOUR)];
    const claims = { sub: principal_id, jti: id, exp, org_id, scopes };
    const access_token = await signToken(context, { ...claims, type: 'service_principal' });
    const times = { created_at: context.now(), expires_at: new Date(exp * SECOND).toISOString() };
    const { kid = '' } = decodeProtectedHeader(access_token);
    const row = { id, org_id, principal_id, kid, scopes, ...times, last_used_at: null };
    await context.table.commit([
      // Writing it makes this and a deletion see each other.
      principals.replace(principal),
      principalTokens.create({ ...row, [EXPIRY_FIELD]: exp }),
      audited(context, principal, 'mint', `got the token ${id} (${scopes.join(', ')})`),
    ]);
    return MintedPrincipalToken.parse({ ...row, token_id: id, access_token, token_type: 'bearer' });
  });
}

export async function listPrincipalTokens(
  context: Context,
  path: PrincipalPath,
): Promise<PrincipalToken[]> {
  const rows = await liveTokensOf(context, await requirePrincipal(context, path));
  return oldestFirst(rows).map((row) => PrincipalToken.parse(row));
}

export async function revokePrincipalToken(
  context: Context,
  path: PrincipalPath & { token_id: string },
): Promise<void> {
  const principal = await requirePrincipal(context, path);
  const token = (await liveTokensOf(context, principal)).find(({ id }) => id === path.token_id);
  if (!token) throw new NotFound(`token_id: ${principal.id} has no token "${path.token_id}".`);
  await context.table.commit([
    principalTokens.discard(token),
    audited(context, principal, 'revoke', `lost the token ${token.id}`),
  ]);
}

async function requirePrincipal(
  context: Context,
  path: PrincipalPath,
  lookup = {},
): Promise<Stored<ServicePrincipal>> {
  const { id: org_id } = await requireOrg(context, path.org_id, lookup);
  const principal = await context.table.get(principals, { org_id, id: path.sp_id });
  if (principal) return principal;
  throw new NotFound(`sp_id: this org has no service principal "${path.sp_id}".`);
}

function oldestFirst<Row extends { created_at: string }>(rows: Row[]): Row[] {
  return rows.toSorted((one, other) => one.created_at.localeCompare(other.created_at));
}
