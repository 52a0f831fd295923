import { createHash } from 'node:crypto';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import type { AccessPlan } from './answers.ts';
import { changePolicy, draftOf, readPolicy } from './change.ts';
import type { Declarations } from './declarations.ts';
import { differences } from './differences.ts';
import { findProjectId } from './directory.ts';
import type { Draft } from './draft.ts';
import type { PlanRequest, SyncRequest } from './file.ts';
import { requireRoom } from './limits.ts';
import { declare } from './reconcile.ts';
import type { Policy } from './schema.ts';

/** It does not ask what the caller holds, so that a reviewer who may only read can see a plan. */
export async function planAccess(
  context: Context,
  orgReference: string,
  request: PlanRequest,
): Promise<AccessPlan> {
  const draft = await draftOf(context, await readPolicy(context, orgReference));
  const plan = await apply(context, draft, request);
  requireRoom(draft.policy);
  return plan;
}

export function syncAccess(
  context: Context,
  orgReference: string,
  request: SyncRequest,
): Promise<AccessPlan> {
  return changePolicy(context, orgReference, async (draft) => {
    const plan = await apply(context, draft, request);
    if ((request.digest ?? plan.digest) === plan.digest) return plan;
    throw new Conflict("The org's access has changed since the plan was made. Plan it again.");
  });
}

async function apply(
  context: Context,
  draft: Draft,
  { access, prune }: PlanRequest,
): Promise<AccessPlan> {
  const before = structuredClone(draft.policy);
  const pruned = declare(draft, access, await projectIdsIn(context, before.org_id, access));
  if (prune) draft.policy = pruned;
  requireProjectRolesInProjects(draft.policy);
  const changes = differences(before, draft.policy, draft.directory);
  return {
    changes,
    undeclared: differences(draft.policy, pruned, draft.directory),
    digest: createHash('sha256').update(JSON.stringify(changes)).digest('hex'),
  };
}

async function projectIdsIn(
  context: Context,
  org_id: string,
  { bindings }: Declarations,
): Promise<Map<string, string>> {
  const ids = new Map<string, string>();
  for (const [index, { project_id }] of (bindings ?? []).entries()) {
    if (project_id === undefined || ids.has(project_id)) continue;
    const field = `access.bindings.${index}.project_id`;
    ids.set(project_id, await findProjectId(context, org_id, project_id, field));
  }
  return ids;
}

/** A file may turn a role into one for projects while a binding that it does not name remains. */
function requireProjectRolesInProjects({ roles, bindings }: Policy): void {
  for (const { id, name } of roles.filter(({ scope }) => scope === 'project')) {
    const wide = bindings.find(({ role_id, project_id }) => role_id === id && project_id === null);
    if (!wide) continue;
    throw new Conflict(
      `access.roles.${name}.scope: ${wide.id} binds it in the whole org. Unbind that, or prune.`,
    );
  }
}
