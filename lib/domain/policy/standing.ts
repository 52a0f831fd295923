/** What a subject has been granted in one org, and by what. */
import {
  type Actor,
  type Grant,
  orgPlace,
  requirePermission,
  withinLimits,
} from '../access/actor.ts';
import { actorOf, type Context } from '../context.ts';
import { membershipGrants } from '../members/schema.ts';
import { membershipOf } from '../members/store.ts';
import { liveTokensOf, principals } from '../service-principals/store.ts';
import { requireUser } from '../users/store.ts';
import { bindingsOf, grantOf, roleNameOf, subjectOf } from './bindings.ts';
import { readPolicy } from './change.ts';
import { directoryFor, findSubject, type Named, nameOf } from './directory.ts';
import type { NamedSubject } from './requests.ts';
import type { Binding, Policy, Subject } from './schema.ts';

export interface SourcedGrant extends Grant {
  kind: 'membership' | 'token' | 'binding';
  source: string;
  role_name: string | undefined;
}

export interface Standing {
  policy: Policy;
  subject: Subject;
  directory: Named[];
  /** The subject as the rules for requests would meet it. */
  actor: Omit<Actor, 'grants'> & { grants: SourcedGrant[] };
}

/** For the caller, it is what their present token may do. For others, what any of theirs may. */
export async function standingOf(
  context: Context,
  orgReference: string,
  asked: Partial<NamedSubject>,
): Promise<Standing> {
  const caller = actorOf(context);
  const policy = await readPolicy(context, orgReference);
  const type =
    asked.principal_type ?? (asked.principal_id || caller.type === 'job' ? 'user' : caller.type);
  const reference = asked.principal_id ?? 'me';
  const ownNames = ['me', caller.id, caller.email];
  const isNamedSelf = type === caller.type && ownNames.includes(reference.toLowerCase());
  // Before any look-up, so that the answer does not tell who is in the org.
  if (!isNamedSelf) requirePermission(caller, 'access:read', orgPlace(policy.org_id));

  const wanted = { type, id: isNamedSelf ? caller.id : reference };
  const directory = await directoryFor(context, policy.org_id, wanted);
  const subject = isNamedSelf ? wanted : findSubject(directory, policy, wanted);
  const self = subject.id === caller.id ? caller : null;
  const granted = [
    ...(await baseGrants(context, policy.org_id, subject, self)),
    ...bindingsOf(policy, subject).map((binding) => boundGrant(policy, binding)),
  ];
  const grants = granted.flatMap((grant) =>
    withinLimits([grant], self?.limits ?? null).map((limited) => ({ ...grant, ...limited })),
  );
  const actor = self ?? (await otherActor(context, subject));
  return { policy, subject, directory, actor: { ...actor, grants } };
}

/** A group is judged as a member would be who had nothing else. */
async function otherActor(context: Context, { type, id }: Subject): Promise<Actor> {
  const is_admin = type === 'user' && (await requireUser(context, id)).is_admin;
  const blank = { email: null, grants: [], limits: null, token: null };
  return { ...blank, type: type === 'group' ? 'user' : type, id, is_admin };
}

async function baseGrants(
  context: Context,
  org_id: string,
  { type, id }: Subject,
  self: Actor | null,
): Promise<SourcedGrant[]> {
  if (type === 'group') return [];
  if (type === 'user') {
    const membership = await membershipOf(context, org_id, id);
    return (membership ? membershipGrants(membership) : []).map((grant) => ({
      ...grant,
      kind: 'membership',
      source: `${grant.role} of ${grant.project_id ?? 'the org'}`,
      role_name: grant.role ?? undefined,
    }));
  }
  const principal = await context.table.get(principals, { org_id, id });
  const tokens = principal ? await liveTokensOf(context, principal) : [];
  return tokens
    .filter((token) => self === null || token.id === self.token?.id)
    .map((token) => ({
      ...orgPlace(org_id),
      permissions: token.scopes,
      role: null,
      scope: null,
      kind: 'token',
      source: `the scopes of the token ${token.id}`,
      role_name: undefined,
    }));
}

function boundGrant(policy: Policy, binding: Binding): SourcedGrant {
  const role_name = roleNameOf(policy, binding);
  const subject = subjectOf(binding);
  const via = subject.type === 'group' ? ` of the group ${nameOf([], policy, subject)}` : '';
  const source = `the role ${role_name}${via}, by ${binding.id}`;
  return { ...grantOf(policy, binding), kind: 'binding', source, role_name };
}
