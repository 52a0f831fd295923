/** For the commands that act in an org, or else in one project. */
import { Option } from '@commander-js/extra-typings';
import type { ApiClient } from '../../../client/api-client.ts';
import { findOrg, findProject } from '../../api/find.ts';
import type { Place } from '../../api/people.ts';

export const ORG = new Option('--org <org>', "the org's id, slug or name (default: the only one)");

export interface PlaceFlags {
  org?: string;
  project?: string;
}

export interface NamedPlace {
  place: Place;
  /** For messages: "the project web". */
  name: string;
}

export async function orgPlace(api: ApiClient, reference?: string): Promise<NamedPlace> {
  const { id, name } = await findOrg(api, reference);
  return { place: { org_id: id }, name: `the org ${name}` };
}

export async function projectPlace(api: ApiClient, reference?: string): Promise<NamedPlace> {
  const { id, name } = await findProject(api, reference);
  return { place: { project_id: id }, name: `the project ${name}` };
}

/** With neither flag, the only org. */
export function findPlace(api: ApiClient, { org, project }: PlaceFlags): Promise<NamedPlace> {
  return project === undefined ? orgPlace(api, org) : projectPlace(api, project);
}
