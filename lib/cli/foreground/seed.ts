import type { ApiClient } from '../../client/api-client.ts';
import type { Project } from '../../domain/projects/schema.ts';
import { allProjects, ensureDefaultOrg } from '../api/find.ts';
import { nameOfRepository } from '../input/repository.ts';

/** The repository's project, whatever it has been renamed to. A second would run its plan twice. */
export async function ensureProjectFor(api: ApiClient, repo_url: string): Promise<Project> {
  const projects = await allProjects(api);
  const existing = projects.find((project) => isSameRepository(project.repo_url, repo_url));
  if (existing) return existing;

  const taken = new Set(projects.map((project) => project.name.toLowerCase()));
  const plain = nameOfRepository(repo_url);
  let name = plain;
  for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${plain}-${count}`;
  const org = await ensureDefaultOrg(api);
  return (await api.projects.$post({ json: { org_id: org.id, name, repo_url } })).json();
}

function isSameRepository(one: string, other: string): boolean {
  return plainAddress(one) === plainAddress(other);
}

/** A host serves `name` and `name.git` as one repository. On a disk they are two folders. */
function plainAddress(location: string): string {
  const address = location.replace(/^file:\/\//, '').replace(/\/+$/, '');
  return address.replace(address.startsWith('/') ? /\/\.git$/ : /\.git$/, '');
}
