import { z } from 'zod';
import { DeletedQuery, Reference, singleLine, unsupported } from '../input/fields.ts';
import { PageQuery } from '../input/paging.ts';
import { Timestamp } from '../time.ts';

/** Where an org is looked up, its slug serves too. */
export const OrgId = Reference;

const NewOrgId = z
  .string()
  .regex(/^org_[a-zA-Z0-9]{1,64}$/, 'must be "org_" and up to 64 letters and digits');

const OrgName = singleLine(200);

export const Org = z
  .object({
    id: z.string(),
    name: z.string(),
    slug: z.string(),
    deleted: z.boolean(),
    created_at: Timestamp,
    updated_at: Timestamp,
  })
  .meta({ id: 'Org' });
export type Org = z.infer<typeof Org>;

/** Its name is unique among those that the same user has given, or that administrators have. */
export const OrgRow = Org.extend({ named_within: z.string().default('system') });
export type OrgRow = z.infer<typeof OrgRow>;

export const CreateOrg = z.strictObject({
  id: NewOrgId.optional(),
  name: OrgName,
  slug: z
    .string()
    .regex(/^[a-z][a-z0-9]{1,11}$/, 'must be 2 to 12 small letters and digits, a letter first')
    .optional(),
  owner_user_id: Reference.optional(),
});
export type CreateOrg = z.infer<typeof CreateOrg>;

export const UpdateOrg = z.strictObject({
  name: OrgName.optional(),
  deleted: z.boolean().optional(),
  default_agent_slug: unsupported(),
  billing_config: unsupported(),
});
export type UpdateOrg = z.infer<typeof UpdateOrg>;

export const OrgQuery = PageQuery.extend({ ...DeletedQuery.shape, name: OrgName.optional() });
export type OrgQuery = z.infer<typeof OrgQuery>;
