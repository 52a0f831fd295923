import { retryOnConflict } from '../../aws/table.ts';
import { nudgeProject } from '../brain/nudge.ts';
import { schedules } from '../brain/store.ts';
import type { Context } from '../context.ts';
import { freeName } from '../names/store.ts';
import { forgetRepository } from '../repositories/store.ts';
import { purgeSecrets } from '../secrets/purge.ts';
import { LONG_AGO } from '../time.ts';
import { type Project, type ProjectRow, projectView } from './schema.ts';
import { nameOfProject, projects, requireProject, slugsIn } from './store.ts';

/** The brain stops its jobs, and removes whatever secret a crash has left. Its history stays. */
export async function deleteProject(context: Context, reference: string): Promise<Project> {
  const project = await markDeleted(context, reference);
  await nudgeProject(context, project.id);
  await purgeSecrets(context, { scope_type: 'project', scope_id: project.id });
  return projectView(project);
}

export function markDeleted(context: Context, reference: string): Promise<ProjectRow> {
  return retryOnConflict(async () => {
    const project = await requireProject(context, reference, { include_deleted: true });
    if (project.deleted) return project;
    const deleted = { ...project, deleted: true, updated_at: context.now() };
    await context.table.commit([
      projects.replace(deleted),
      freeName(nameOfProject(project)),
      freeName({ ...slugsIn(project.org_id), name: project.slug }),
      ...(await forgetRepository(context, project.id)),
      schedules.put({ project_id: project.id, due_at: LONG_AGO }),
    ]);
    return deleted;
  });
}
