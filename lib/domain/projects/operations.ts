import type { Stored } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { projectPlace, requirePermission } from '../access/actor.ts';
import { projectsFor } from '../access/visible.ts';
import { nudgeProject } from '../brain/nudge.ts';
import { schedules } from '../brain/store.ts';
import { actorOf, type Context } from '../context.ts';
import { Conflict, Forbidden, InvalidInput } from '../errors.ts';
import { type Page, takePage } from '../input/paging.ts';
import { chooseSlug } from '../names/slug.ts';
import { isSameName, moveName, ownerOf, takeName } from '../names/store.ts';
import { type Lookup, requireOrg } from '../orgs/store.ts';
import { lookUpHead } from '../repositories/head.ts';
import { isLocalRepository, repositoryProblem } from '../repositories/names.ts';
import { unreadRepository } from '../repositories/schema.ts';
import { forgetRepository, repositories } from '../repositories/store.ts';
import { LONG_AGO } from '../time.ts';
import { deleteProject } from './delete.ts';
import {
  type CreateProject,
  type EnsureProject,
  type Project,
  type ProjectQuery,
  type ProjectRow,
  projectView,
  type UpdateProject,
} from './schema.ts';
import { nameOfProject, PROJECT_ID_PREFIX, projects, requireProject, slugsIn } from './store.ts';

export async function createProject(context: Context, request: CreateProject): Promise<Project> {
  checkRepoUrl(context, request.repo_url);
  return await retryOnConflict(async () => {
    const owner = await ownerOf(context, nameOfProject(request));
    if (owner === null) return await insertProject(context, request);
    throw new Conflict(`name: the project ${owner} has it. \`cirrata project ensure\` reuses it.`);
  });
}

export async function ensureProject(context: Context, request: EnsureProject): Promise<Project> {
  checkRepoUrl(context, request.repo_url);
  return await retryOnConflict(async () => {
    const owner = await ownerOf(context, nameOfProject(request));
    if (owner === null) return await insertProject(context, request);

    const project = await requireProject(context, owner);
    const differing = (['repo_url', 'branch'] as const).filter(
      (field) => request[field] !== undefined && request[field] !== project[field],
    );
    if (differing.length === 0) return projectView(project);
    requirePermission(actorOf(context), 'projects:write', projectPlace(project));
    const overwritten = differing.find((field) => project[field]);
    if (overwritten && !request.force) {
      throw new Conflict(
        `${overwritten}: the project "${project.name}" has ${project[overwritten]}. ` +
          'Choose another name, or set force to change it.',
      );
    }
    const { repo_url, branch } = request;
    return await changeProject(context, project, { repo_url, branch });
  });
}

export async function getProject(
  context: Context,
  reference: string,
  lookup: Lookup,
): Promise<Project> {
  return projectView(await requireProject(context, reference, lookup));
}

export async function listProjects(context: Context, query: ProjectQuery): Promise<Page<Project>> {
  const { name, org_id } = query;
  const org = org_id ? await requireOrg(context, org_id, query) : null;
  const rows = projectsFor(context, 'projects:read', query, org?.id);
  const matches = (row: ProjectRow): boolean => !name || isSameName(row.name, name);
  return await takePage(rows, query, projectView, matches);
}

export async function updateProject(
  context: Context,
  reference: string,
  request: UpdateProject,
): Promise<Project> {
  checkRepoUrl(context, request.repo_url);
  if (request.deleted) {
    const place = projectPlace(await requireProject(context, reference));
    requirePermission(actorOf(context), 'projects:delete', place);
    return await deleteProject(context, reference);
  }
  return await retryOnConflict(async () =>
    changeProject(context, await requireProject(context, reference), request),
  );
}

async function insertProject(context: Context, request: EnsureProject): Promise<Project> {
  const org = await requireOrg(context, request.org_id);
  requireMayName(context, request.repo_url);
  const slugs = slugsIn(org.id);
  const slug = await chooseSlug(context, {
    ...slugs,
    wanted: request.slug,
    from: nameOfProject(request),
    filler: 'proj',
    length: { min: 4, max: 8 },
  });
  const now = context.now();
  const project: ProjectRow = {
    id: PROJECT_ID_PREFIX + context.randomHex(20),
    org_id: org.id,
    name: request.name,
    slug,
    repo_url: request.repo_url ?? '',
    branch: request.branch ?? null,
    deleted: false,
    created_at: now,
    updated_at: now,
  };
  // If the remote can't be read yet, the brain fills the branch in once it can.
  project.branch ??= (await lookUpHead(context, project)).branch;
  await context.table.commit([
    projects.create(project),
    takeName(nameOfProject(project), project.id),
    takeName({ ...slugs, name: slug }, project.id),
    repositories.create(unreadRepository(project.id)),
    schedules.put({ project_id: project.id, due_at: LONG_AGO }),
  ]);
  await nudgeProject(context, project.id);
  return projectView(project);
}

async function changeProject(
  context: Context,
  project: Stored<ProjectRow>,
  request: UpdateProject,
): Promise<Project> {
  const { name = project.name, repo_url = project.repo_url, branch = project.branch } = request;
  if (repo_url !== project.repo_url) requireMayName(context, repo_url);
  const updated = { ...project, name, repo_url, branch, updated_at: context.now() };
  const owner = await ownerOf(context, nameOfProject(updated));
  if (owner !== null && owner !== project.id) {
    throw new Conflict(`name: the project ${owner} has it. Choose another.`);
  }
  const moved = repo_url !== project.repo_url || branch !== project.branch;
  await context.table.commit([
    projects.replace(updated),
    ...moveName(nameOfProject(project), nameOfProject(updated), project.id),
    ...(moved ? await forgetRepository(context, project.id) : []),
  ]);
  if (moved) await nudgeProject(context, project.id);
  return projectView(updated);
}

function checkRepoUrl(context: Context, location: string | undefined): void {
  if (location === undefined) return;
  const allowed = {
    local: context.listLocalRefs !== null,
    plainHttp: context.allowPlainHttp,
    privateRanges: context.deployment.allowedPrivateRanges,
  };
  const problem = repositoryProblem(location, allowed);
  if (problem) throw new InvalidInput(`repo_url: ${problem}`);
}

/** A path needs no credential, so it would open any org's repository on the machine. */
function requireMayName(context: Context, location: string | undefined): void {
  if (!location || !isLocalRepository(location) || actorOf(context).is_admin) return;
  throw new Forbidden(
    'repo_url: only an administrator may name a path on this machine. Give a URL.',
  );
}
