import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { accessAuditWrite } from '../access/audit.ts';
import { actorOf, type Context } from '../context.ts';
import { Forbidden, NotFound } from '../errors.ts';
import { placesToTell } from './audit.ts';
import { keysOnGitHub } from './github-keys.ts';
import { identitiesIn, isReached, type Reach, requireReach } from './reach.ts';
import {
  type AddIdentity,
  type Identity,
  type ImportIdentities,
  type Key,
  requireKey,
  type Whose,
} from './schema.ts';
import { withKey, withoutVouches } from './store.ts';

export async function listIdentities(context: Context, whose: Whose): Promise<Identity[]> {
  const reach = await requireReach(context, whose);
  return identitiesIn(reach)
    .map((identity) => ({ ...identity, user_id: reach.account.user.id }))
    .toSorted((one, other) => one.created_at.localeCompare(other.created_at));
}

export async function addIdentity(context: Context, request: AddIdentity): Promise<Identity> {
  const key = requireKey('public_key', request.public_key, request.provider);
  const [identity] = await addKeys(context, request, [key], request.label);
  if (!identity) throw new Error('A key that was added is missing.');
  return identity;
}

export async function importIdentities(
  context: Context,
  { github_username, ...whose }: ImportIdentities,
): Promise<Identity[]> {
  // GitHub is asked only for a caller who may add what it answers.
  await requireReach(context, whose);
  const keys = await keysOnGitHub(context, github_username);
  return await addKeys(context, whose, keys, `GitHub: ${github_username}`);
}

function addKeys(context: Context, whose: Whose, keys: Key[], label?: string): Promise<Identity[]> {
  return retryOnConflict(async () => {
    const reach = await requireReach(context, whose);
    const { account, limits } = reach;
    let { user } = account;
    const actor = actorOf(context);
    if (limits && actor.token?.is_minted && actor.id === user.id) {
      throw new Forbidden(
        'A token that an org has minted adds no key to its own account, since the key would ' +
          "outlast it. Ask one of the org's admins to add it.",
      );
    }
    const writes: Write[] = [];
    for (const key of keys) {
      const keyed = withKey(context, user, key, { limits, label });
      user = keyed.user;
      writes.push(...keyed.writes);
    }
    const text = `${user.email} may sign in with ${keys.map((key) => key.fingerprint).join(', ')}.`;
    const entries = auditWrites(context, reach, 'identity.add', text);
    await context.table.commit([...account.writes(user), ...writes, ...entries]);
    return identitiesIn({ limits, account: { ...account, user } })
      .filter(({ fingerprint }) => keys.some((key) => key.fingerprint === fingerprint))
      .map((identity) => ({ ...identity, user_id: user.id }));
  });
}

/** Its tokens end with it. An org takes back only its own word, and the key keeps the rest. */
export function removeIdentity(context: Context, id: string, whose: Whose): Promise<void> {
  return retryOnConflict(async () => {
    const reach = await requireReach(context, whose);
    const { user } = reach.account;
    const identity = user.identities.find((one) => one.id === id);
    if (!identity || !identitiesIn(reach).some((one) => one.id === id)) {
      throw new NotFound(
        `identity_id: there is no "${id}". \`cirrata auth keys list\` shows them.`,
      );
    }
    // With the whole account in reach, a key that counted everywhere goes too.
    const limited = user.identities.map((one) =>
      one === identity && reach.limits === null ? { ...one, limits: [] } : one,
    );
    const after = withoutVouches(
      context,
      { ...user, identities: limited },
      (vouch, of) => of.id === id && isReached(vouch, reach),
    );
    const text = `${user.email} may no longer sign in with ${identity.fingerprint}.`;
    await context.table.commit([
      ...reach.account.writes(after.user),
      ...after.writes,
      ...auditWrites(context, reach, 'identity.remove', text),
    ]);
  });
}

function auditWrites(context: Context, reach: Reach, action: string, text: string): Write[] {
  const entry = { action, target: reach.account.user.id, text };
  const orgIds = reach.limits?.map(({ org_id }) => org_id) ?? [];
  return placesToTell(orgIds).map((place) => accessAuditWrite(context, place, entry));
}
