import { RowType, type Stored } from '../../aws/row-type.ts';
import { orgPlace, sees } from '../access/actor.ts';
import type { Context } from '../context.ts';
import { Unseen } from '../errors.ts';
import { ownerOf, type UniqueName } from '../names/store.ts';
import { OrgRow } from './schema.ts';

export const orgs = new RowType({
  name: 'org',
  schema: OrgRow,
  key: { partition: ['id'], sort: [] },
  indexes: { gsi1: { partition: [], sort: ['created_at', 'id'] } },
});

export const ORG_ID_PREFIX = 'org_';
export const ORG_SLUGS = { kind: 'org-slug', within: 'system' } as const;
/** The names of the orgs that administrators make. */
export const SHARED_NAMES = 'system';

export function nameOfOrg(org: Pick<OrgRow, 'name' | 'named_within'>): UniqueName {
  return { kind: 'org-name', within: org.named_within, name: org.name };
}

export interface Lookup {
  include_deleted?: boolean;
}

/** By id or by slug. For a caller, one that it can't see or that is deleted does not exist. */
export async function requireOrg(
  context: Context,
  reference: string,
  { include_deleted = false }: Lookup = {},
): Promise<Stored<OrgRow>> {
  const { actor } = context;
  const id = reference.startsWith(ORG_ID_PREFIX)
    ? reference
    : await ownerOf(context, { ...ORG_SLUGS, name: reference });
  const org = id ? await context.table.get(orgs, { id }) : null;
  if (org && !actor) return org;
  if (org && actor && sees(actor, orgPlace(org.id)) && (include_deleted || !org.deleted))
    return org;
  throw new Unseen(`org_id: there is no org "${reference}". \`cirrata org list\` shows them.`);
}
