import { retryOnConflict } from '../../aws/table.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { requireProject } from '../projects/store.ts';
import { wantingSync } from './schema.ts';
import { repositoryOf, repositoryWrites } from './store.ts';

export async function requestSync(context: Context, projectReference: string): Promise<void> {
  const project = await requireProject(context, projectReference);
  await retryOnConflict(async () => {
    const repository = await repositoryOf(context, project.id);
    await context.table.commit(repositoryWrites(repository, wantingSync(repository)));
  });
  await nudgeProject(context, project.id);
}

/** For when the credential that it lacked may have come. New jobs wait for the outcome. */
export async function lookAgainIfUnreached(context: Context, projectId: string): Promise<void> {
  const isUnreached = await retryOnConflict(async () => {
    const repository = await repositoryOf(context, projectId);
    if (repository.head !== null) return false;
    await context.table.commit(repositoryWrites(repository, { ...repository, checked_at: null }));
    return true;
  });
  if (isUnreached) await nudgeProject(context, projectId);
}
