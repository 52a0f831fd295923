/** When a subscription is given up on. */
import type { Stored, Write } from '../../aws/row-type.ts';
import { BRAIN } from '../activity/schema.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { systemEventWrite } from '../events/outbox.ts';
import type { Delivery } from './schema.ts';
import { type Subscription, subscriptions } from './store.ts';

/** Each has been tried for over 14 hours, so neither a short outage nor one odd event does it. */
const FAILURES_TO_DISABLE = 5;
/** The receiver's way of saying that it wants no more. */
export const GONE = 410;

export interface Verdict {
  writes: Write[];
  /** The project whose outbox now holds the news that the subscription is disabled. */
  toldProject?: string;
}

/** What a try means for its subscription. A test, which has no project, means nothing. */
export function judge(
  context: Context,
  subscription: Stored<Subscription> | null,
  { status, project_id, response_status, error }: Delivery,
): Verdict {
  if (!subscription?.active || project_id === null || status === 'retrying') return { writes: [] };
  const failures = status === 'delivered' ? 0 : subscription.failures + 1;
  if (failures === subscription.failures) return { writes: [] };
  const counted = { ...subscription, failures, updated_at: context.now() };
  const isGone = response_status === GONE;
  if (!isGone && failures < FAILURES_TO_DISABLE)
    return { writes: [subscriptions.replace(counted)] };

  const reason = isGone
    ? `The receiver answered ${GONE} Gone.`
    : `${failures} deliveries in a row have failed. ${error}`;
  const writes = [
    subscriptions.replace({ ...counted, active: false, disabled_reason: reason }),
    ...noticeWrites(context, subscription, project_id, reason),
  ];
  return { writes, toldProject: project_id };
}

/** The event leaves out the reason, which may name a host: a project's members can read it. */
function noticeWrites(
  context: Context,
  { id, org_id, project_id }: Subscription,
  toldProject: string,
  reason: string,
): Write[] {
  const time = context.now();
  const type = 'webhook.disabled';
  const place = project_id ? `--project ${project_id}` : `--org ${org_id}`;
  const text = `The webhook ${id} is disabled, since its deliveries fail. \`cirrata webhooks enable ${id} ${place}\` turns it on again.`;
  const entry = { org_id, project_id, actor: BRAIN, action: type, target: id, reason, text };
  return [
    systemEventWrite(toldProject, { id: `${time}/${id}`, type, time }, { webhook_id: id, text }),
    auditWrite(context, { ...entry, type: 'notification', result: 'failure' }),
  ];
}
