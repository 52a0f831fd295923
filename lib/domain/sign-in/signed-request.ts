/** NIP-98: a request that carries a Nostr signature of itself in place of a token. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Caller } from '../access/callers.ts';
import { userActor } from '../access/grants.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { holders, identityOf } from '../identities/store.ts';
import { elapsed, HOUR, SECOND } from '../time.ts';
import { type Claim, findArrival } from './arrival.ts';
import { draftEntry, type Entry } from './entry.ts';
import { isSameHost, type NostrEvent, requireEvent, tagOf } from './nostr-event.ts';

const HTTP_AUTH_KIND = 27_235;
/** As NIP-98 suggests, either side of now. */
const WINDOW_SECONDS = 60;
/** A run of signed requests is one sign-in for this long, or each read would be in the audit log. */
const SESSION_MS = HOUR;

/** By signature, not by id: two honest requests that are alike in one second have one id. */
const spent = new RowType({
  name: 'nostrsignature',
  schema: z.object({ sig: z.string(), [EXPIRY_FIELD]: z.int() }),
  key: { partition: ['sig'], sort: [] },
});

export interface SentRequest {
  method: string;
  url: string;
  arrayBuffer(): Promise<ArrayBuffer>;
}

export async function authenticateSigned(
  context: Context,
  encoded: string,
  request: SentRequest,
): Promise<Caller> {
  const json = Buffer.from(encoded, 'base64').toString();
  const event = await requireEvent('Authorization', json, HTTP_AUTH_KIND);
  const problem = await mismatch(context, event, request);
  if (problem) throw new Unauthenticated(`Authorization: ${problem}.`);

  const { sig, pubkey: fingerprint } = event;
  const { user, identity } = await retryOnConflict(async () => {
    if (await context.table.get(spent, { sig })) {
      throw new Unauthenticated('Authorization: this event has been used. Sign each request anew.');
    }
    const entry = await enter(context, { key: { provider: 'nostr', fingerprint } });
    // Well past the window, since the instances' clocks and the table's may differ.
    const row = { sig, [EXPIRY_FIELD]: event.created_at + HOUR / SECOND };
    await context.table.commit([spent.create(row), ...entry.writes]);
    return entry;
  });
  return { type: 'actor', actor: await userActor(context, user, identity.limits) };
}

async function enter(context: Context, claim: Claim): Promise<Entry> {
  const arrival = await findArrival(context, claim);
  const { user } = arrival.account;
  const identity = identityOf(user, claim.key);
  const holder = { fingerprint: claim.key.fingerprint, user_id: user.id };
  const usedAt = (await context.table.get(holders, holder))?.used_at;
  const isRecent = usedAt && elapsed(usedAt, context.now()) < SESSION_MS;
  if (identity && isRecent && arrival.invites.length === 0) return { user, identity, writes: [] };
  return await draftEntry(context, claim, arrival);
}

async function mismatch(
  context: Context,
  event: NostrEvent,
  request: SentRequest,
): Promise<string | null> {
  if (Math.abs(Date.parse(context.now()) / SECOND - event.created_at) > WINDOW_SECONDS) {
    return `the event must be made within ${WINDOW_SECONDS} s of now. Check your clock`;
  }
  if (!isSameUrl(context, URL.parse(tagOf(event, 'u') ?? ''), new URL(request.url))) {
    return "the event's `u` tag must be the request's whole URL";
  }
  if (tagOf(event, 'method')?.toUpperCase() !== request.method) {
    return "the event's `method` tag must be the request's method";
  }
  const body = Buffer.from(await request.arrayBuffer());
  const payload = tagOf(event, 'payload');
  if (payload === undefined && body.length === 0) return null;
  if (payload?.toLowerCase() === createHash('sha256').update(body).digest('hex')) return null;
  return "the event's `payload` tag must be the SHA-256 of the request's body";
}

/** A Lambda is not told the scheme, and takes each request for https. */
function isSameUrl({ allowPlainHttp }: Context, signed: URL | null, own: URL): boolean {
  const schemes = allowPlainHttp ? ['https:', 'http:'] : ['https:'];
  if (!signed || !schemes.includes(signed.protocol) || !isSameHost(signed, own)) return false;
  return signed.pathname === own.pathname && signed.search === own.search;
}
