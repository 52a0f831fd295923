import { retryOnConflict } from '../../aws/table.ts';
import { limitsVouchedBy, orgPlace, requireRole } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import { actorOf, type Context } from '../context.ts';
import { Conflict, InvalidInput, NotFound } from '../errors.ts';
import { keysOnGitHub } from '../identities/github-keys.ts';
import { type Key, requireKey } from '../identities/schema.ts';
import { requireOrg } from '../orgs/store.ts';
import { DAY, later } from '../time.ts';
import { inviterOf } from './accept.ts';
import { type CreateInvite, Invite, type InviteRow } from './schema.ts';
import { invites, inviteWrites } from './store.ts';

/** As many as an org may have members. They are listed in one answer. */
const MOST_INVITES = 2000;
const CODE_DIGITS = 40;
const SSH_FINGERPRINT = /^SHA256:[A-Za-z\d+/]{43}$/;

export async function createInvite(context: Context, request: CreateInvite): Promise<Invite> {
  const actor = actorOf(context);
  const { id: org_id } = await requireOrg(context, request.org_id);
  const place = orgPlace(org_id);
  const { role, email = null } = request;
  requireRole(actor, role, place);
  if ((await context.table.list(invites, { org_id })).length >= MOST_INVITES) {
    throw new Conflict(`org_id: an org may have ${MOST_INVITES} invites at most. Revoke some.`);
  }
  const keys = await keysInvited(context, request);
  const now = context.now();
  const invite: InviteRow = {
    id: `inv_${context.randomHex(20)}`,
    org_id,
    role,
    email,
    provider_hint: keys[0]?.provider ?? null,
    identity_hint: request.github_username ?? keys[0]?.fingerprint ?? email,
    fingerprints: keys.map(({ fingerprint }) => fingerprint),
    invited_by: actor.id,
    inviter_limits: actor.limits?.filter((limit) => limit.org_id === org_id) ?? null,
    key_limits: limitsVouchedBy(actor, place),
    used_by: null,
    used_at: null,
    expires_at: later(now, request.ttl_days * DAY),
    created_at: now,
  };
  const invite_code = context.randomHex(CODE_DIGITS);
  const text = `${inviteeOf(invite)} is invited as ${role}.`;
  await context.table.commit([
    ...inviteWrites(invite, invite_code),
    accessAuditWrite(context, place, { action: 'invite.create', target: invite.id, text }),
  ]);
  return Invite.parse({ ...invite, invite_code, status: 'pending' });
}

/** A GitHub name stands for the keys that it has now, since a name can change hands. */
async function keysInvited(context: Context, request: CreateInvite): Promise<Key[]> {
  const { provider_hint, identity_hint, github_username } = request;
  if (github_username !== undefined) {
    if (identity_hint === undefined && provider_hint !== 'nostr') {
      return await keysOnGitHub(context, github_username);
    }
    throw new InvalidInput('github_username: give either this or a key, not both');
  }
  if (identity_hint === undefined) {
    if (provider_hint === undefined) return [];
    throw new InvalidInput('identity_hint: give the key, or leave out provider_hint');
  }
  if (provider_hint !== 'nostr' && SSH_FINGERPRINT.test(identity_hint)) {
    return [{ provider: 'github_ssh', fingerprint: identity_hint }];
  }
  const key = requireKey('identity_hint', identity_hint, provider_hint);
  if (key.provider !== 'nostr' || request.email === undefined) return [key];
  throw new InvalidInput('email: an invite for a Nostr key has no address; leave it out');
}

function inviteeOf({ email, fingerprints }: InviteRow): string {
  const who = email ?? 'Whoever comes';
  if (fingerprints.length > 0) return `${who} with ${fingerprints.join(' or ')}`;
  return email ?? `${who} with the code`;
}

/** Newest first. */
export async function listInvites(context: Context, reference: string): Promise<Invite[]> {
  const { id: org_id } = await requireOrg(context, reference);
  const rows = await context.table.list(invites, { org_id });
  // An org has many invites and few inviters.
  const standing = new Map<string, boolean>();
  const statusOf = async (invite: InviteRow): Promise<Invite['status']> => {
    if (invite.used_at !== null) return 'accepted';
    if (invite.expires_at <= context.now()) return 'expired';
    const kind = JSON.stringify([invite.invited_by, invite.inviter_limits, invite.role]);
    if (!standing.has(kind)) standing.set(kind, (await inviterOf(context, invite)) !== null);
    return standing.get(kind) ? 'pending' : 'lapsed';
  };
  const listed: Invite[] = [];
  for (const row of rows) {
    listed.push(Invite.parse({ ...row, invite_code: '', status: await statusOf(row) }));
  }
  return listed.toSorted((one, other) => other.created_at.localeCompare(one.created_at));
}

export async function revokeInvite(
  context: Context,
  path: { org_id: string; invite_id: string },
): Promise<void> {
  const { id: org_id } = await requireOrg(context, path.org_id);
  const place = orgPlace(org_id);
  const id = path.invite_id;
  await retryOnConflict(async () => {
    const invite = await context.table.get(invites, { org_id, id });
    if (!invite) {
      throw new NotFound(`invite_id: there is no "${id}". \`cirrata admin invites\` lists them.`);
    }
    requireRole(actorOf(context), invite.role, place);
    if (invite.used_by !== null) {
      throw new Conflict(`This invite has been accepted. Remove the member ${invite.used_by}.`);
    }
    const text = `${inviteeOf(invite)} is no longer invited.`;
    await context.table.commit([
      invites.remove(invite),
      accessAuditWrite(context, place, { action: 'invite.revoke', target: id, text }),
    ]);
  });
}
