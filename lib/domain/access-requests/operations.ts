import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { requireKey } from '../identities/schema.ts';
import { takePage } from '../input/paging.ts';
import {
  AccessRequest,
  type AccessRequestPage,
  type AccessRequestQuery,
  type RequestAccess,
} from './schema.ts';
import { accessRequests, isKept, keptFromNow, requireAccessRequest } from './store.ts';

/** The id is all that it takes to read a request, so it has 160 bits. */
const ID_DIGITS = 40;

/** It looks nothing up, so it tells nothing of the users, orgs and requests that there are. */
export async function requestAccess(
  context: Context,
  asked: RequestAccess,
): Promise<AccessRequest> {
  const request: AccessRequest = {
    ...requireKey('public_key', asked.public_key, asked.provider),
    id: `areq_${context.randomHex(ID_DIGITS)}`,
    email: asked.email ?? null,
    desired_org_name: asked.desired_org_name,
    desired_org_slug: asked.desired_org_slug ?? null,
    status: 'pending',
    reviewed_at: null,
    review_notes: null,
    user_id: null,
    org_id: null,
    created_at: context.now(),
  };
  const text = `${request.email ?? 'Someone'} asks for the org "${request.desired_org_name}".`;
  const entry = { action: 'access_request.create', target: request.fingerprint, text };
  await context.table.commit([
    accessRequests.create({ ...request, ...keptFromNow(context) }),
    auditWrite(context, { ...entry, type: 'access', actor: 'anonymous' }),
  ]);
  return request;
}

export async function getAccessRequest(context: Context, id: string): Promise<AccessRequest> {
  return AccessRequest.parse(await requireAccessRequest(context, id));
}

/** Oldest first. */
export async function listAccessRequests(
  context: Context,
  { status, ...query }: AccessRequestQuery,
): Promise<AccessRequestPage> {
  const { data, pagination } = await takePage(
    context.table.rows(accessRequests, { status }, { index: 'gsi1' }),
    query,
    (row) => AccessRequest.parse(row),
    (row) => isKept(context, row),
  );
  return { data, has_more: pagination.has_more };
}
