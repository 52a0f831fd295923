import type { Write } from '../../aws/row-type.ts';
import { auditWrite } from '../activity/store.ts';
import { actorOf, type Context } from '../context.ts';
import type { Place } from './actor.ts';

/** The audit entry of a change to who may do what. It goes in the change's own transaction. */
export function accessAuditWrite(
  context: Context,
  place: Place | null,
  entry: { action: string; target: string; text: string; reason?: string | null },
): Write {
  return auditWrite(context, { ...place, ...entry, type: 'access', actor: actorOf(context).id });
}
