import { z } from 'zod';
import type { Grant } from '../access/actor.ts';
import { permissionsOf, Role } from '../access/permissions.ts';
import { Reference } from '../input/fields.ts';
import { Timestamp } from '../time.ts';
import { Email } from '../users/schema.ts';

const Seat = z.object({ role: Role, created_at: Timestamp, updated_at: Timestamp });
export type Seat = z.infer<typeof Seat>;

/** All of one user's roles in one org, so that one write takes them all away. */
export const Membership = z.object({
  org_id: z.string(),
  user_id: z.string(),
  email: z.string(),
  /** Counts in each of the org's projects. Null for someone who is only in some of them. */
  org: Seat.nullable(),
  projects: z.record(z.string(), Seat),
  /** When they last joined the org, in whichever way. */
  joined_at: Timestamp,
  /** In each token that the org mints for them. Those end when it changes, or they leave. */
  epoch: z.string(),
});
export type Membership = z.infer<typeof Membership>;

export function seatAt(membership: Membership | null, projectId: string | null): Seat | null {
  return (projectId === null ? membership?.org : membership?.projects[projectId]) ?? null;
}

export function membershipGrants({ org_id, org, projects }: Membership): Grant[] {
  const grant = (project_id: string | null, { role }: Seat): Grant => {
    return { org_id, project_id, role, permissions: permissionsOf(role), scope: null };
  };
  const ofProjects = Object.entries(projects).map(([id, seat]) => grant(id, seat));
  return org ? [grant(null, org), ...ofProjects] : ofProjects;
}

export const Member = Seat.extend({
  org_id: z.string(),
  project_id: z.string().nullable(),
  user_id: z.string(),
  email: z.string(),
  display_name: z.string().nullable().meta({ description: 'Shown once they have signed in.' }),
}).meta({ id: 'Member' });
export type Member = z.infer<typeof Member>;

export const SetMember = z
  .strictObject({ user_id: Reference.optional(), email: Email.optional(), role: Role })
  .refine(({ user_id, email }) => (user_id === undefined) !== (email === undefined), {
    path: ['email'],
    message: 'give either this or user_id',
  });
export type SetMember = z.infer<typeof SetMember>;
