import { isClosed } from '../../../lib/domain/jobs/phases.ts';

const always = () => true;
/** The graph keeps its edges, so that a retry can revive what depended on a job. */
const isEdge = ({ list }) => list.startsWith('dependents/') || list.startsWith('members/');

/** The rows that mean that something is not over. */
const UNFINISHED = {
  job: (job) => !isClosed(job),
  lease: always,
  offer: always,
  arm: ({ state }) => state !== 'stopped',
  entry: (entry) => !isEdge(entry),
  attempt: ({ status }) => status === 'running',
  approval: ({ status }) => status === 'pending',
  holdings: ({ claims }) => claims.length > 0,
  unsettled: always,
  event: always,
  gate: always,
  draft: always,
};

/** Names one thing that is not over, or gives null once all is at rest. */
export function leftover({ store, cluster }) {
  for (const [kind, isUnfinished] of Object.entries(UNFINISHED)) {
    const row = store.all(kind).find(isUnfinished);
    if (row) return { kind, row };
  }
  const [arn] = cluster.running();
  return arn ? { kind: 'task', row: arn } : null;
}
