import type { Deployment } from '../aws/deployment.ts';
import { DEFAULT_RETENTION_DAYS } from '../domain/activity/schema.ts';
import { POLL_SECONDS } from '../domain/brain/rules/check-head.ts';
import { ALL_PRIVATE_RANGES } from '../domain/network/addresses.ts';
import {
  DEFAULT_REQUESTS_PER_MINUTE,
  DEFAULT_SIGN_INS_PER_MINUTE,
} from '../domain/throttle/limits.ts';

/** What the stack's settings are on one machine. */
export const LOCAL_SETTINGS = {
  idlePollSeconds: POLL_SECONDS,
  allowedPrivateRanges: ALL_PRIVATE_RANGES,
  auditRetentionDays: DEFAULT_RETENTION_DAYS,
  requestsPerMinute: DEFAULT_REQUESTS_PER_MINUTE,
  signInsPerMinute: DEFAULT_SIGN_INS_PER_MINUTE,
} satisfies Partial<Deployment>;
