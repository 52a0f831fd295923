import { arms } from '../arms/store.ts';
import { attempts } from '../attempts/store.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { isAdminKey } from '../tokens/admin-key.ts';
import { looksSigned, verifyToken } from '../tokens/jwt.ts';
import { idsInToken, tokenMatches } from '../tokens/opaque.ts';
import { leases } from '../work/store.ts';
import { ADMINISTRATOR } from './actor.ts';
import type { Caller } from './callers.ts';
import { actorOfToken } from './token-actors.ts';

export async function authenticate(context: Context, token: string | undefined): Promise<Caller> {
  if (!token) {
    throw new Unauthenticated('Send a key as `Authorization: Bearer <key>` or `X-API-Key`.');
  }
  if (looksSigned(token)) {
    return { type: 'actor', actor: await actorOfToken(context, await verifyToken(context, token)) };
  }
  const caller = (await arm(context, token)) ?? (await job(context, token));
  if (caller) return caller;
  if (await isAdminKey(context, token)) return { type: 'actor', actor: ADMINISTRATOR };
  throw new Unauthenticated('This key is not valid here. Check CIRRATA_TOKEN and CIRRATA_URL.');
}

async function arm(context: Context, token: string): Promise<Caller | null> {
  const [id] = idsInToken(token, 'arm') ?? [];
  const row = id ? await context.table.get(arms, { id }) : null;
  return row && tokenMatches(token, row.token_hash) ? { type: 'arm', arm: row } : null;
}

async function job(context: Context, token: string): Promise<Caller | null> {
  const [project_id, work_id, number] = idsInToken(token, 'job') ?? [];
  if (!project_id || !work_id) return null;
  const lease = await context.table.get(leases, { project_id, work_id });
  if (lease && tokenMatches(token, lease.token_hash)) return { type: 'job', lease };

  if (!/^\d{1,9}$/.test(number ?? '')) return null;
  const attempt = { job_id: work_id, attempt_number: Number(number) };
  const row = await context.table.get(attempts, attempt);
  return tokenMatches(token, row?.token_hash) ? { type: 'former job', attempt } : null;
}
