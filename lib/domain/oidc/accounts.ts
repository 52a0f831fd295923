/** Which account a person at the provider gets, if any. */
import type { Write } from '../../aws/row-type.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { Forbidden } from '../errors.ts';
import { acceptEmailInvites } from '../invites/by-email.ts';
import { type IdentityRow, signedIn, type UserRow } from '../users/schema.ts';
import { accountFor, users } from '../users/store.ts';
import { isInDomains, type Person } from './person.ts';
import { fingerprintOf, isAt, type ProviderRow, subjects } from './store.ts';

interface Admitted {
  user: UserRow;
  identity: IdentityRow;
  /** The orgs whose invites this accepts. */
  joined: string[];
  writes: Write[];
}

/** Known by subject, or the first time by a verified address. Throws for anyone else. */
export async function admitPerson(
  context: Context,
  provider: ProviderRow,
  person: Person,
): Promise<Admitted> {
  const fingerprint = fingerprintOf(provider, person);
  const link = await context.table.get(subjects, { fingerprint });
  const known = link && (await context.table.get(users, { id: link.user_id }));
  const identity = known?.identities.find((one) => one.fingerprint === fingerprint);
  if (known && identity) {
    const user = signedIn(known, identity, context.now());
    const { joined, writes } = await acceptEmailInvites(context, user);
    return {
      user,
      identity,
      joined,
      writes: [users.replace({ ...user, rev: known.rev }), ...writes],
    };
  }
  const linked = await linkByEmail(context, provider, person);
  const row = { fingerprint, user_id: linked.user.id };
  const write = link ? subjects.replace({ ...row, rev: link.rev }) : subjects.create(row);
  return { ...linked, writes: [...linked.writes, write] };
}

async function linkByEmail(
  context: Context,
  provider: ProviderRow,
  person: Person,
): Promise<Admitted> {
  const email = verifiedEmail(provider, person);
  const account = await accountFor(context, email);
  // An address can be given to someone new, who is not to inherit the account.
  if (account.user.identities.some((identity) => isAt(provider, identity))) {
    throw new Forbidden(
      `${email} is linked to another account at the provider. If both are yours, ask an ` +
        'administrator to remove the earlier one with `cirrata auth keys remove`.',
    );
  }
  const identity = newIdentity(context, provider, person);
  const keys = account.user.identities.filter((one) => one.provider !== 'oidc');
  const user: UserRow = {
    ...signedIn(account.user, identity, context.now()),
    display_name: account.user.display_name ?? person.name,
    identities: [...keys, identity],
    updated_at: context.now(),
  };
  const { joined, writes } = await acceptEmailInvites(context, user);
  if (account.isNew && joined.length === 0 && !isInDomains(email, provider.allowed_domains)) {
    throw new Forbidden(`${email} has no account here. Ask an org's admin to invite this address.`);
  }
  const entry = auditWrite(context, {
    type: 'access',
    actor: user.id,
    action: 'identity.link',
    target: user.id,
    text: `${email} ${account.isNew ? 'signed up through' : 'was linked to'} ${provider.issuer}.`,
  });
  return { user, identity, joined, writes: [...account.writes(user), ...writes, entry] };
}

function verifiedEmail(provider: ProviderRow, { email, is_verified }: Person): string {
  if (email === null) {
    throw new Forbidden(
      'The provider gave no email address that can be used. Ask an administrator to check that ' +
        'your account there has one, and that the scopes include email.',
    );
  }
  if (is_verified ?? isInDomains(email, provider.trusted_domains)) return email;
  throw new Forbidden(
    is_verified === false
      ? `The provider has not verified ${email}. Verify it there, and sign in again.`
      : `The provider does not say that ${email} is verified. An administrator can have it say ` +
          'so, or trust the domain with `cirrata admin oidc set --trust-domain`.',
  );
}

function newIdentity(context: Context, provider: ProviderRow, person: Person): IdentityRow {
  const now = context.now();
  return {
    id: `ident_${context.randomHex(20)}`,
    provider: 'oidc',
    fingerprint: fingerprintOf(provider, person),
    label: provider.issuer,
    limits: null,
    vouches: [],
    created_at: now,
    updated_at: now,
  };
}
