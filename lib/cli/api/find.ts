import type { ApiClient } from '../../client/api-client.ts';
import type { Org } from '../../domain/orgs/schema.ts';
import type { Project } from '../../domain/projects/schema.ts';
import { UsageError } from '../errors.ts';
import { readAll } from './pages.ts';

export const PROJECT_HELP = "the project's id, slug or name (default: the only one)";

const DEFAULT_ORG = 'default';
/** A longer list belongs in a table. */
const MOST_CHOICES_NAMED = 10;

export function allOrgs(api: ApiClient): Promise<Org[]> {
  return readAll(async (query) => (await api.orgs.$get({ query })).json());
}

export function allProjects(api: ApiClient, org_id?: string): Promise<Project[]> {
  return readAll(async (page) => (await api.projects.$get({ query: { ...page, org_id } })).json());
}

/** By id, slug or name. With no reference, the only one. */
export async function findProject(api: ApiClient, reference: string | undefined): Promise<Project> {
  return choose('project', await allProjects(api), reference);
}

export async function findOrg(api: ApiClient, reference: string | undefined): Promise<Org> {
  return choose('org', await allOrgs(api), reference);
}

/** For a filter, where no reference means every project. */
export async function projectFilter(
  api: ApiClient,
  reference: string | undefined,
): Promise<string | undefined> {
  return reference === undefined ? undefined : (await findProject(api, reference)).id;
}

export async function ensureDefaultOrg(api: ApiClient): Promise<Org> {
  return (await api.orgs.ensure.$post({ json: { name: DEFAULT_ORG } })).json();
}

/** Someone with one team never has to think about orgs: the first project brings its own. */
export async function orgForNewProject(
  api: ApiClient,
  reference: string | undefined,
): Promise<Org> {
  const orgs = await allOrgs(api);
  const isFirst = orgs.length === 0 && reference === undefined;
  return isFirst ? await ensureDefaultOrg(api) : choose('org', orgs, reference);
}

function choose<Item extends Org | Project>(
  noun: 'org' | 'project',
  items: Item[],
  reference: string | undefined,
): Item {
  const matches = reference === undefined ? items : named(items, reference);
  const [only, ...others] = matches;
  if (only && others.length === 0) return only;
  if (only) {
    const choices = matches
      .slice(0, MOST_CHOICES_NAMED)
      .map(({ id, name, slug }) => `${id} (${name}, ${slug})`);
    const problem = reference ? `several are called "${reference}"` : 'there are several';
    throw new UsageError(`${noun}: ${problem}, so name one of ${choices.join(', ')}.`);
  }
  throw new UsageError(
    reference === undefined
      ? `${noun}: there is none yet that you can see. \`cirrata ${noun} create\` makes one.`
      : `${noun}: there is no ${noun} "${reference}". \`cirrata ${noun} list\` shows them.`,
  );
}

function named<Item extends Org | Project>(items: Item[], reference: string): Item[] {
  // Anyone can add you to an org that has the name of yours, but not to one that has its slug.
  const exact = items.filter(({ id, slug }) => [id, slug].includes(reference));
  if (exact.length > 0) return exact;
  const wanted = reference.toLowerCase();
  return items.filter(({ slug, name }) => [slug, name].some((its) => its.toLowerCase() === wanted));
}
