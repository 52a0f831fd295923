import { z } from 'zod';
import { retryOnConflict } from '../../aws/table.ts';
import { projectFilter } from '../access/visible.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { Conflict, NotFound } from '../errors.ts';
import { Reference } from '../input/fields.ts';
import { type Page, PageQuery, takePage } from '../input/paging.ts';
import { decideJob } from '../jobs/review.ts';
import { requireProject } from '../projects/store.ts';
import { wantingSync } from '../repositories/schema.ts';
import { repositoryOf, repositoryWrites } from '../repositories/store.ts';
import { Approval, ApprovalStatus, type Decision, decided } from './schema.ts';
import { approvals } from './store.ts';

const ROWS_PER_READ = 200;

export const ApprovalQuery = PageQuery.extend({
  project_id: Reference.optional(),
  job_id: Reference.optional(),
  status: z.enum([...ApprovalStatus.options, 'all']).default('pending'),
});

/** Newest first. */
export async function listApprovals(
  context: Context,
  query: z.infer<typeof ApprovalQuery>,
): Promise<Page<Approval>> {
  const project = query.project_id ? await requireProject(context, query.project_id) : null;
  const options = { descending: true, pageSize: ROWS_PER_READ };
  const rows =
    query.status === 'all'
      ? context.table.rows(approvals, {}, { ...options, index: 'gsi2' })
      : context.table.rows(approvals, { status: query.status }, { ...options, index: 'gsi1' });
  const isListed = await projectFilter(context, project, 'jobs:read');
  const isAsked = ({ project_id, job_id }: Approval): boolean =>
    isListed(project_id) && (query.job_id ?? job_id) === job_id;
  return await takePage(rows, query, (row) => Approval.parse(row), isAsked);
}

export async function getApproval(context: Context, id: string): Promise<Approval> {
  const row = await context.table.get(approvals, { id });
  if (row) return Approval.parse(row);
  throw noSuchApproval(id);
}

export function noSuchApproval(id: string): NotFound {
  return new NotFound(`approval_id: there is no "${id}". \`cirrata approvals list\` shows them.`);
}

export async function decideApproval(
  context: Context,
  id: string,
  decision: Decision,
): Promise<Approval> {
  const { job_id, project_id } = await getApproval(context, id);
  const requirePending = (current: Approval | null): Approval => {
    const hasRunOut = current?.expires_at && current.expires_at <= context.now();
    if (current?.id === id && current.status === 'pending' && !hasRunOut) return current;
    throw new Conflict(`The approval ${id} is no longer pending.`);
  };
  if (job_id !== null) await decideJob(context, job_id, decision, requirePending);
  else {
    await retryOnConflict(async () => {
      const before = await repositoryOf(context, project_id);
      const approval = decided(requirePending(before.approval), decision, context.now());
      const after = decision.status === 'approved' ? wantingSync(before) : before;
      await context.table.commit(repositoryWrites(before, { ...after, approval }));
    });
    await nudgeProject(context, project_id);
  }
  return await getApproval(context, id);
}
