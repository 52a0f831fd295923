import { accountOf } from '../access/actor.ts';
import { actorOf, type Context } from '../context.ts';
import { Forbidden } from '../errors.ts';
import type { Lender } from '../secrets/schema.ts';
import type { JobRow } from './schema.ts';

export type Author = Pick<JobRow, 'actor_user_id' | 'secrets_lent_at'> &
  Partial<Pick<JobRow, 'chain'>>;

export function callerAsAuthor(context: Context): Author {
  const actor = actorOf(context);
  return { actor_user_id: actor.id, secrets_lent_at: accountOf(actor) ? context.now() : null };
}

/** Whoever says what a job does becomes its author, or they could have it print another's secrets. */
export function takenOver(context: Context, job: JobRow): JobRow {
  return { ...job, ...callerAsAuthor(context) };
}

/** The user whose personal secrets the job draws on. */
export function lenderOf({ actor_user_id: id, secrets_lent_at: since }: Author): Lender | null {
  return id && since ? { id, since } : null;
}

/** Only an administrator's program may give a decision in another's name. */
export function reviewerOf(context: Context, named: string | undefined): string {
  const { id, email, is_admin } = actorOf(context);
  if (named === undefined || is_admin || [id, email].includes(named)) return named ?? id;
  throw new Forbidden('reviewer_id: must be your own id or email address. Leave it out.');
}
