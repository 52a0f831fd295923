import { z } from 'zod';
import { RowType, type Stored, type Write } from '../../aws/row-type.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { DAY, SECOND, Timestamp } from '../time.ts';
import { hashToken } from '../tokens/opaque.ts';
import { InviteRow } from './schema.ts';

/** How long an invite stays on its org's list after its end. The audit log keeps it longer. */
const LISTED_MS = 30 * DAY;
/** Any org can invite anyone, so a sign-in reads only the newest. A code finds any invite. */
const MOST_READ = 20;

const ExpiringInvite = InviteRow.extend({ [EXPIRY_FIELD]: z.int() });
export type StoredInvite = Stored<z.infer<typeof ExpiringInvite>>;

export const invites = new RowType({
  name: 'invite',
  schema: ExpiringInvite,
  key: { partition: ['org_id'], sort: ['id'] },
});

/** Leads from what someone can prove to an invite, which alone says whether it is still open. */
const leads = new RowType({
  name: 'invitelead',
  schema: z.object({
    proof: z.string(),
    created_at: Timestamp,
    org_id: z.string(),
    id: z.string(),
    [EXPIRY_FIELD]: z.int(),
  }),
  key: { partition: ['proof'], sort: ['created_at', 'id'] },
});

export const PROOFS = {
  code: (code: string): string => `code ${hashToken(code)}`,
  email: (email: string): string => `email ${email}`,
  key: (fingerprint: string, email: string | null): string => `key ${fingerprint} ${email ?? '-'}`,
};

export function inviteWrites(invite: InviteRow, code: string): Write[] {
  const { id, org_id, email, created_at } = invite;
  const end = Math.ceil(Date.parse(invite.expires_at) / SECOND);
  const proofs = [
    PROOFS.code(code),
    ...(email ? [PROOFS.email(email)] : []),
    ...invite.fingerprints.map((fingerprint) => PROOFS.key(fingerprint, email)),
  ];
  return [
    invites.create({ ...invite, [EXPIRY_FIELD]: end + LISTED_MS / SECOND }),
    ...proofs.map((proof) => leads.create({ proof, created_at, org_id, id, [EXPIRY_FIELD]: end })),
  ];
}

/** Newest first, whatever has become of them. */
export async function invitesBy({ table }: Context, proof: string): Promise<StoredInvite[]> {
  const rows = await table.list(leads, { proof }, { descending: true, limit: MOST_READ });
  const found = await Promise.all(rows.map(({ org_id, id }) => table.get(invites, { org_id, id })));
  return found.filter((invite) => invite !== null);
}
