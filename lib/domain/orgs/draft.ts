import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { chooseSlug } from '../names/slug.ts';
import { takeName } from '../names/store.ts';
import type { CreateOrg, OrgRow } from './schema.ts';
import { nameOfOrg, ORG_ID_PREFIX, ORG_SLUGS, orgs } from './store.ts';

/** A new org, for the caller to commit. It has found the name to be free. */
export async function draftOrg(
  context: Context,
  { name, ...request }: Pick<CreateOrg, 'id' | 'name' | 'slug'>,
  named_within: string,
): Promise<{ org: OrgRow; writes: Write[] }> {
  const unique = nameOfOrg({ name, named_within });
  const slug = await chooseSlug(context, {
    ...ORG_SLUGS,
    wanted: request.slug,
    from: unique,
    filler: 'org',
    length: { min: 2, max: 12 },
  });
  const now = context.now();
  const id = request.id ?? ORG_ID_PREFIX + context.randomHex(20);
  const org = { id, name, named_within, slug, deleted: false, created_at: now, updated_at: now };
  const names = [takeName(unique, id), takeName({ ...ORG_SLUGS, name: slug }, id)];
  return { org, writes: [orgs.create(org), ...names] };
}
