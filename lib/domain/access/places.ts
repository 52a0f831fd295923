/** Finds the org or project that an id belongs to. What the caller can't see is not found. */
import { getApproval, noSuchApproval } from '../approvals/operations.ts';
import { jobOfClaim, noSuchClaim } from '../claims/by-hand.ts';
import { actorOf, type Context } from '../context.ts';
import type { NotFound } from '../errors.ts';
import { getIncident, noSuchIncident } from '../incidents/operations.ts';
import { jobs, noSuchJob, requireJob } from '../jobs/store.ts';
import { type Lookup, requireOrg } from '../orgs/store.ts';
import { isShown, projects, requireProject } from '../projects/store.ts';
import { noSuchRun, runs } from '../runs/store.ts';
import { orgPlace, type Place, projectPlace } from './actor.ts';

type Locator = (context: Context, id: string, lookup: Lookup) => Promise<Place>;

/** By the name of the parameter or field. */
export const LOCATORS = {
  org_id: async (context, id, lookup) => orgPlace((await requireOrg(context, id, lookup)).id),
  project_id: async (context, id, lookup) =>
    projectPlace(await requireProject(context, id, lookup)),
  job_id: placeOfJob,
  task_id: placeOfJob,
  taskId: placeOfJob,
  approval_id: async (context, id, lookup) =>
    placeOf(context, await getApproval(context, id), lookup, noSuchApproval(id)),
  incident_id: async (context, id, lookup) =>
    placeOf(context, await getIncident(context, id), lookup, noSuchIncident(id)),
  runId: async (context, id, lookup) =>
    placeOf(context, await context.table.get(runs, { id }), lookup, noSuchRun(id)),
  claim_id: async (context, id, lookup) =>
    placeOf(context, await context.table.get(jobs, jobOfClaim(id)), lookup, noSuchClaim(id)),
} satisfies Record<string, Locator>;

export type IdField = keyof typeof LOCATORS;

export function isIdField(name: string): name is IdField {
  return Object.hasOwn(LOCATORS, name);
}

async function placeOfJob(context: Context, id: string, lookup: Lookup): Promise<Place> {
  return await placeOf(context, await requireJob(context, id), lookup, noSuchJob(id));
}

async function placeOf(
  context: Context,
  row: { project_id: string } | null,
  lookup: Lookup,
  otherwise: NotFound,
): Promise<Place> {
  const project = row && (await context.table.get(projects, { id: row.project_id }));
  if (project && isShown(actorOf(context), project, lookup)) return projectPlace(project);
  throw otherwise;
}
