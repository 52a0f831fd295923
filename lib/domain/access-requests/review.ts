import { WriteConflict } from '../../aws/errors.ts';
import type { Stored, Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { type Limit, orgPlace } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { accountOfKey } from '../identities/key-account.ts';
import { Key } from '../identities/schema.ts';
import { withKey } from '../identities/store.ts';
import { grantAuditWrite } from '../members/operations.ts';
import { seatWrites } from '../members/store.ts';
import { ownerOf } from '../names/store.ts';
import { draftOrg } from '../orgs/draft.ts';
import { nameOfOrg, ORG_SLUGS } from '../orgs/store.ts';
import { type Account, accountFor } from '../users/store.ts';
import { AccessRequest, type Review } from './schema.ts';
import {
  type AccessRequestRow,
  accessRequests,
  keptFromNow,
  requireAccessRequest,
} from './store.ts';

const OUTCOMES = { approve: 'approved', reject: 'rejected' } as const;

interface Provision {
  user_id: string;
  org_id: string;
  writes: Write[];
}

/** One transaction. The same verdict again changes nothing, and gives the same answer. */
export function reviewAccessRequest(
  context: Context,
  id: string,
  verdict: keyof typeof OUTCOMES,
  { reason }: Review,
): Promise<AccessRequest> {
  const status = OUTCOMES[verdict];
  return retryOnConflict(async () => {
    const request = await requireAccessRequest(context, id);
    if (request.status === status) return AccessRequest.parse(request);
    if (request.status !== 'pending') {
      throw new Conflict(`This request has been ${request.status}, which is final.`);
    }
    const made = verdict === 'approve' ? await provision(context, request) : null;
    const reviewed = {
      ...request,
      ...keptFromNow(context),
      status,
      reviewed_at: context.now(),
      review_notes: reason ?? null,
      user_id: made?.user_id ?? null,
      org_id: made?.org_id ?? null,
    };
    const text = `The request for the org "${request.desired_org_name}" was ${status}.`;
    const entry = {
      action: `access_request.${verdict}`,
      target: request.fingerprint,
      text,
      reason,
    };
    await context.table.commit([
      accessRequests.replace(reviewed),
      ...(made?.writes ?? []),
      accessAuditWrite(context, made && orgPlace(made.org_id), entry),
    ]);
    return AccessRequest.parse(reviewed);
  });
}

/** A new org with its owner. Nothing has proved the address, so the key counts there alone. */
async function provision(context: Context, request: Stored<AccessRequestRow>): Promise<Provision> {
  const account = await accountOfRequest(context, request);
  const { id: user_id } = account.user;
  const name = request.desired_org_name;
  if (await ownerOf(context, nameOfOrg({ name, named_within: user_id }))) {
    const isOvertaken = (await requireAccessRequest(context, request.id)).rev !== request.rev;
    if (isOvertaken) throw new WriteConflict(request.id);
    throw new Conflict('This user has an org of that name already. Reject the request.');
  }
  const wanted = request.desired_org_slug;
  const isFree = wanted !== null && !(await ownerOf(context, { ...ORG_SLUGS, name: wanted }));
  const drafted = await draftOrg(context, { name, slug: isFree ? wanted : undefined }, user_id);
  const place = orgPlace(drafted.org.id);
  const limits: Limit[] = [{ ...place, role: 'owner' }];
  const keyed = withKey(context, account.user, Key.parse(request), { limits });
  const writes = [
    ...drafted.writes,
    ...account.writes(keyed.user),
    ...keyed.writes,
    ...(await seatWrites(context, null, keyed.user, place, 'owner')).writes,
    grantAuditWrite(context, keyed.user, place, 'owner'),
  ];
  return { user_id, org_id: place.org_id, writes };
}

function accountOfRequest(context: Context, request: AccessRequest): Promise<Account> {
  const { email } = request;
  return email === null ? accountOfKey(context, Key.parse(request)) : accountFor(context, email);
}
