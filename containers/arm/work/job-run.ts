import { DEFAULT_POLICY, type PermissionPolicy } from '../../../lib/domain/guard/schema.ts';
import type { Settings } from '../../../lib/domain/manifest/schema.ts';
import type { JobBrief } from '../../../lib/domain/work/protocol.ts';
import type { Mirror } from '../git/mirror.ts';
import type { AttemptLog } from '../supervisor/attempt-log.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';
import type { Supervision } from '../watch/supervision.ts';
import type { Workspace } from '../workspace/workspace.ts';
import type { BranchHead } from './project-head.ts';
import type { StartingPoint } from './starting-point.ts';

/** One attempt, from its checkout to its wipe. */
export interface JobRun {
  lease: HeldLease;
  log: AttemptLog;
  brief: JobBrief;
  supervision: Supervision;
  settings: Settings;
  mirror: Mirror;
  workspace: Workspace;
  project: BranchHead;
  start: StartingPoint;
}

export function policyOfRun({ brief, settings }: JobRun): PermissionPolicy {
  return brief.job.own_policy ?? settings.permission_policy ?? DEFAULT_POLICY;
}
