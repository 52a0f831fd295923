import { z } from 'zod';
import { Key, KeyProvider, KeyText } from '../identities/schema.ts';
import { singleLine } from '../input/fields.ts';
import { PageQuery } from '../input/paging.ts';
import { CreateOrg } from '../orgs/schema.ts';
import { Timestamp } from '../time.ts';
import { Email } from '../users/schema.ts';

export const RequestStatus = z.enum(['pending', 'approved', 'rejected']);

export const AccessRequest = Key.extend({
  id: z.string(),
  email: z.string().nullable().meta({ description: 'As it was given. Nothing has proved it.' }),
  desired_org_name: z.string(),
  desired_org_slug: z.string().nullable(),
  status: RequestStatus,
  reviewed_at: Timestamp.nullable(),
  review_notes: z.string().nullable(),
  user_id: z.string().nullable(),
  org_id: z.string().nullable(),
  created_at: Timestamp,
}).meta({ id: 'AccessRequest' });
export type AccessRequest = z.infer<typeof AccessRequest>;

export const RequestAccess = z.strictObject({
  provider: KeyProvider.optional(),
  public_key: KeyText,
  email: Email.optional(),
  desired_org_name: CreateOrg.shape.name,
  desired_org_slug: CreateOrg.shape.slug,
});
export type RequestAccess = z.infer<typeof RequestAccess>;

export const Review = z.strictObject({
  reason: singleLine(1000).optional().meta({ description: 'Whoever asked can read it.' }),
});
export type Review = z.infer<typeof Review>;

export const AccessRequestQuery = PageQuery.extend({ status: RequestStatus.default('pending') });
export type AccessRequestQuery = z.infer<typeof AccessRequestQuery>;

export const AccessRequestPage = z.object({ data: z.array(AccessRequest), has_more: z.boolean() });
export type AccessRequestPage = z.infer<typeof AccessRequestPage>;
