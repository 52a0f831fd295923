import type { Deployment } from '../aws/deployment.ts';
import { DEFAULT_RETENTION_DAYS } from '../domain/activity/schema.ts';
import { POLL_SECONDS } from '../domain/brain/rules/check-head.ts';
import { ALL_PRIVATE_RANGES } from '../domain/network/addresses.ts';

/** What the stack's settings are on one machine. */
export const LOCAL_SETTINGS = {
  idlePollSeconds: POLL_SECONDS,
  allowedPrivateRanges: ALL_PRIVATE_RANGES,
  auditRetentionDays: DEFAULT_RETENTION_DAYS,
} satisfies Partial<Deployment>;
