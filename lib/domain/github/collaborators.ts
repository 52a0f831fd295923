import { z } from 'zod';
import type { RepositoryApi } from './repository-api.ts';

/** GitHub gives `maintain` as `write`, and `triage` as `read`. */
const MAY_WRITE = ['admin', 'write'];

const Access = z.object({ permission: z.string() });

/** An event's `author_association` says MEMBER of anyone in the org, and COLLABORATOR of a reader. */
export async function hasWriteAccess(api: RepositoryApi, username: string): Promise<boolean> {
  const answer = await api.ask('GET /collaborators/{username}/permission', { username });
  return answer.status !== 404 && MAY_WRITE.includes(api.contentOf(answer, Access).permission);
}
