import { ClaimPath } from '../../../lib/domain/claims/paths.ts';
import { isExempt } from '../../../lib/domain/claims/rules.ts';
import { MOST_CLAIMS, type Obstacle } from '../../../lib/domain/claims/schema.ts';
import type { JobRun } from '../work/job-run.ts';

/** Those of these files that need a claim. The plan's boxes are the lander's, and never collide. */
export function claimable({ brief, settings, workspace }: JobRun, files: string[]): string[] {
  return files
    .flatMap((file) => ClaimPath.safeParse(file).data ?? [])
    .filter((path) => path !== brief.job.plan_item?.file && !isExempt(path, settings.claims))
    .slice(0, MOST_CLAIMS)
    .filter((path) => !workspace.safe.isInName(path));
}

/** Claims all that the job has changed so far, and returns what others hold of it. */
export async function claimChanged(run: JobRun, files: string[]): Promise<Obstacle[]> {
  if (run.settings.claims.mode === 'disabled') return [];
  const json = { paths: claimable(run, files), reason: 'it has changed it', changed: true };
  return (await (await run.lease.api.internal.claims.take.$post({ json })).json()).obstacles;
}
