import type { Context } from '../context.ts';
import { requireOrg } from '../orgs/store.ts';
import { requireProject } from '../projects/store.ts';
import { DAY, dayOf, LONG_AGO, later } from '../time.ts';
import type {
  CostByAgent,
  OrgSpend,
  ProjectSpend,
  ProjectSpendQuery,
  SpendQuery,
  SpendReport,
  Window,
} from './schema.ts';
import { type Charge, charges } from './store.ts';
import { chargesWithin, spendBy, spendOf } from './totals.ts';

export async function getProjectSpend(
  context: Context,
  reference: string,
  query: ProjectSpendQuery,
): Promise<ProjectSpend> {
  const { id: project_id } = await requireProject(context, reference);
  const found = await readCharges(context, { project_id }, query);
  const titles = new Map(found.map(({ job_id, title }) => [job_id, title]));
  const top_jobs = spendBy(found, 'job_id')
    .slice(0, query.limit)
    .map(([job_id, spend]) => ({ job_id, title: titles.get(job_id) ?? '', ...spend }));
  return { project_id, ...reportOf(found, query), top_jobs };
}

export async function getOrgSpend(
  context: Context,
  reference: string,
  query: SpendQuery,
): Promise<OrgSpend> {
  const { id: org_id } = await requireOrg(context, reference);
  const found = await readCharges(context, { org_id }, query);
  const ofProjects = spendBy(found, 'project_id').map(async ([project_id, spend]) => {
    const { slug } = await requireProject(context, project_id, { include_deleted: true });
    return { project_id, slug, ...spend };
  });
  return { org_id, ...reportOf(found, query), by_project: await Promise.all(ofProjects) };
}

export async function getCostByAgent(
  context: Context,
  reference: string,
  window: Window,
): Promise<CostByAgent> {
  const { id: org_id } = await requireOrg(context, reference);
  const as_of = context.now();
  const since = later(as_of, -Number.parseInt(window, 10) * DAY);
  const found = await readCharges(context, { org_id }, { since });
  const agents = spendBy(found, 'agent').map(([agent, spend]) => ({
    agent,
    attempts: spend.attempts,
    total_cost_usd: Number(spend.base_total_usd),
    total_input_tokens: spend.input_tokens,
    total_output_tokens: spend.output_tokens,
    unpriced_tokens: spend.unpriced_tokens,
  }));
  return { as_of, window, agents };
}

function readCharges(
  context: Context,
  owner: Pick<Charge, 'project_id'> | Pick<Charge, 'org_id'>,
  query: SpendQuery,
): Promise<Charge[]> {
  // A day alone sorts before all of that day's rows.
  const after = { day: dayOf(query.since ?? LONG_AGO) };
  const index = 'org_id' in owner ? 'gsi1' : undefined;
  return chargesWithin(context.table.rows(charges, owner, { index, after }), query);
}

function reportOf(found: Charge[], { since, until }: SpendQuery): SpendReport {
  return {
    summary: { since: since ?? null, until: until ?? null, ...spendOf(found) },
    by_day: spendBy(found, 'day')
      .map(([day, spend]) => ({ day, ...spend }))
      .toSorted((one, other) => one.day.localeCompare(other.day)),
    by_agent: spendBy(found, 'agent').map(([agent, spend]) => ({ agent, ...spend })),
  };
}
