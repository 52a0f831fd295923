/** `can` and `explain`. The verdict is that of `may` or `mayOn`; the rest only describes it. */
import { type Actor, covers, may, type Place } from '../access/actor.ts';
import type { Permission } from '../access/permissions.ts';
import type { Context } from '../context.ts';
import { type Explanation, type ResourceVerdict, Verdict, type WeighedGrant } from './answers.ts';
import { areasOpened, EVERYTHING, resourceArea, resourceTypeOf } from './areas.ts';
import { findProjectId } from './directory.ts';
import { type Question, ResourceAction } from './requests.ts';
import { mayOn, mayThroughout, opens } from './resources.ts';
import { type SourcedGrant, standingOf } from './standing.ts';

const NOT_PLAIN =
  'The resource is not plainly named, so nothing opens it. A path starts with / and has no "..", ' +
  '"//", "\\" or %-escape. A table is written schema.table.';

export async function can(
  context: Context,
  orgReference: string,
  question: Question,
): Promise<Verdict> {
  return Verdict.parse(await explain(context, orgReference, question));
}

export async function explain(
  context: Context,
  orgReference: string,
  question: Question,
): Promise<Explanation> {
  const { permission, resource_id, project_id } = question;
  const { policy, actor } = await standingOf(context, orgReference, question);
  const { org_id } = policy;
  const place = {
    org_id,
    project_id: project_id ? await findProjectId(context, org_id, project_id) : null,
  };
  const allowed =
    resource_id === undefined
      ? may(actor, permission, place)
      : mayOn(actor, permission, place, resource_id);
  const grants = actor.grants
    .filter((one) => covers(one, place))
    .map((one) => weigh(one, question));
  const decisive = grants.find((one) => one.has_permission && one.scope_match !== false);
  return {
    allowed,
    source: allowed ? (decisive?.source ?? 'administrator of the deployment') : 'none',
    resource: resourceVerdict(actor, place, question, allowed),
    permission,
    result: allowed ? 'ALLOWED' : 'DENIED',
    grants,
    missing_reason: allowed ? undefined : whyNot(actor, place, question),
  };
}

function weigh(grant: SourcedGrant, { permission, resource_id }: Question): WeighedGrant {
  const { source, role_name: role, project_id, permissions, scope: scope_json } = grant;
  const has_permission = permissions.includes(permission);
  const weighed = { source, role, project_id, permissions, has_permission, scope_json };
  const type = resourceTypeOf(permission);
  if (!has_permission || !type || resource_id === undefined) return weighed;
  const area = resourceArea(type, resource_id);
  if (!area) return { ...weighed, scope_match: false, scope_reason: 'the name is not plain' };
  const scope_match = opens(grant, permission, area);
  if (scope_match) {
    const scope_reason = scope_json ? 'it is within the scope' : 'no scope narrows this grant';
    return { ...weighed, scope_match, scope_reason };
  }
  const reading: Permission = `${type}:read`;
  if (opens({ ...grant, permissions: [reading] }, reading, area)) {
    return { ...weighed, scope_match, scope_reason: 'the scope opens it for reading only' };
  }
  const isClosed = areasOpened(scope_json, reading).length === 0;
  const scope_reason = isClosed ? `the scope opens nothing of ${type}` : 'it is outside the scope';
  return { ...weighed, scope_match, scope_reason };
}

function resourceVerdict(
  actor: Actor,
  place: Place,
  { permission, resource_id: id }: Question,
  scope_matched: boolean,
): ResourceVerdict | undefined {
  const type = resourceTypeOf(permission);
  if (!type || id === undefined) return undefined;
  const action = ResourceAction.parse(permission.split(':').at(-1));
  const scope_required = !mayThroughout(actor, permission, place, EVERYTHING);
  return { type, id, action, scope_required, scope_matched };
}

function whyNot(actor: Actor, place: Place, { permission, resource_id }: Question): string {
  const type = resourceTypeOf(permission);
  if (type && resource_id !== undefined && !resourceArea(type, resource_id)) return NOT_PLAIN;
  if (may(actor, permission, place)) return `No grant of ${permission} has it in its scope.`;
  const isElsewhere = actor.grants.some(({ permissions }) => permissions.includes(permission));
  return [
    `No grant gives ${permission} in ${place.project_id ?? 'the org as a whole'}.`,
    ...(isElsewhere ? ['It is held only in certain projects.'] : []),
    ...(actor.limits ? ['This sign-in was given by an org, which may limit it.'] : []),
  ].join(' ');
}
