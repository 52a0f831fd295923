import { accountOf } from '../access/actor.ts';
import { actorOf, type Context } from '../context.ts';
import { Forbidden } from '../errors.ts';
import type { JobRow } from './schema.ts';

export type Author = Pick<JobRow, 'actor_user_id' | 'has_user_secrets'>;

export function callerAsAuthor(context: Context): Author {
  const actor = actorOf(context);
  return { actor_user_id: actor.id, has_user_secrets: accountOf(actor) !== null };
}

/** Whoever says what a job does becomes its author, or they could have it print another's secrets. */
export function takenOver(context: Context, job: JobRow): JobRow {
  return { ...job, ...callerAsAuthor(context) };
}

/** The user whose personal secrets the job draws on. */
export function secretsUserOf(job: Author): string | null {
  return job.has_user_secrets ? job.actor_user_id : null;
}

/** Only an administrator's program may give a decision in another's name. */
export function reviewerOf(context: Context, named: string | undefined): string {
  const { id, email, is_admin } = actorOf(context);
  if (named === undefined || is_admin || [id, email].includes(named)) return named ?? id;
  throw new Forbidden('reviewer_id: must be your own id or email address. Leave it out.');
}
