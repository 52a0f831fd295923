import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import { z } from 'zod';
import { DEFAULT_RETENTION_DAYS } from '../domain/activity/schema.ts';
import { isRange } from '../domain/network/addresses.ts';
import { HostPattern, isDomainPattern } from '../domain/network/hosts.ts';
import {
  DEFAULT_REQUESTS_PER_MINUTE,
  DEFAULT_SIGN_INS_PER_MINUTE,
} from '../domain/throttle/limits.ts';

/** Each is taken from the props, else from the context key `cirrata:<name>`, else its default. */
export interface Settings {
  /**
   * The most arms that run at once, over all projects.
   * @default 3
   */
  maxArms: number;
  /**
   * How long an arm stays warm after its last piece of work.
   * @default 300
   */
  armIdleSeconds: number;
  /**
   * How often a project without live work is checked for a new head.
   * @default 300
   */
  idlePollSeconds: number;
  /**
   * How long CloudWatch keeps logs. It must be one of the periods that CloudWatch offers.
   * @default 30
   */
  logRetentionDays: number;
  /**
   * How long an entry of the audit log is kept.
   * @default 365
   */
  auditRetentionDays: number;
  /**
   * The most requests in a minute from each caller, and from each address to the open routes.
   * @default 1200
   */
  requestsPerMinute: number;
  /**
   * The most requests in a minute from each address to the routes that sign in.
   * @default 120
   */
  signInsPerMinute: number;
  /**
   * The private addresses that a URL given by a user or an agent may lead to, as CIDR ranges.
   * @default - none
   */
  allowedPrivateRanges: string[];
  /**
   * The only names that arms can look up, for all projects: `example.com` or `*.example.com`. It
   * must hold the hosts of the models, the repositories and the package registries.
   * @default - the VPC limits nothing
   */
  egressAllowList: string[] | undefined;
}

const DEFAULTS: Settings = {
  // Three tasks of 2 vCPU fill the 6 vCPU that a new account may run on Fargate.
  maxArms: 3,
  // A task takes about a minute to start, and five idle minutes cost under a cent.
  armIdleSeconds: 300,
  // Idle projects are most of an idle month's calls, and this makes a tenth as many as each tick.
  idlePollSeconds: 300,
  // Long enough to look into last month's bill.
  logRetentionDays: RetentionDays.ONE_MONTH,
  auditRetentionDays: DEFAULT_RETENTION_DAYS,
  requestsPerMinute: DEFAULT_REQUESTS_PER_MINUTE,
  signInsPerMinute: DEFAULT_SIGN_INS_PER_MINUTE,
  allowedPrivateRanges: [],
  egressAllowList: undefined,
};

const CONTEXT_PREFIX = 'cirrata:';
const STACK_NAME_KEY = `${CONTEXT_PREFIX}stackName`;
const DEFAULT_STACK_NAME = 'Cirrata';

interface Rule<Value> {
  schema: z.ZodType<Value>;
  /** Ends the sentence "It must be …". */
  expected: string;
}

/** Context from the command line arrives as text. */
const Count = z
  .union([z.number(), z.string().regex(/^\d+$/).transform(Number)])
  .pipe(z.int().min(1));

const COUNT: Rule<number> = { schema: Count, expected: 'a whole number, 1 or more' };

const RETENTION_PERIODS = Object.values(RetentionDays).filter(
  (days) => typeof days === 'number' && days !== RetentionDays.INFINITE,
);

const RETENTION: Rule<number> = {
  schema: Count.refine((days) => RETENTION_PERIODS.includes(days)),
  expected: `one of ${RETENTION_PERIODS.join(', ')}`,
};

/** On the command line a list is text with commas. */
const List = z.union([
  z.array(z.string()),
  z.string().transform((text) => text.split(/[\s,]+/).filter((entry) => entry !== '')),
]);

/** They go into each function's environment, which holds 4 KB in all. */
const MAX_RANGES = 20;

const RANGES: Rule<string[]> = {
  schema: List.pipe(z.array(z.string().refine(isRange)).max(MAX_RANGES)),
  expected: `a list of at most ${MAX_RANGES} CIDR ranges, such as 10.0.0.0/16`,
};

/** They go into the arms' task definition, which holds 64 KB in all. */
const MAX_DOMAINS = 100;

const DOMAINS: Rule<string[]> = {
  schema: List.pipe(z.array(HostPattern.refine(isDomainPattern)).min(1).max(MAX_DOMAINS)),
  expected:
    `a list of 1 to ${MAX_DOMAINS} names, such as example.com or *.example.com, ` +
    'with no URL, port or IP address',
};

const STACK_NAME: Rule<string> = {
  schema: z.string().regex(/^[A-Za-z][A-Za-z0-9-]{0,127}$/),
  expected: 'a letter followed by at most 127 letters, digits and hyphens',
};

export function resolveSettings(scope: Construct, props: Partial<Settings>): Settings {
  refuseUnknownContext(scope);
  const resolve = <Name extends keyof Settings>(
    name: Name,
    rule: Rule<Settings[Name]>,
  ): Settings[Name] => {
    if (props[name] !== undefined) return check(`The prop ${name}`, props[name], rule);
    return fromContext(scope, CONTEXT_PREFIX + name, rule) ?? DEFAULTS[name];
  };
  return {
    maxArms: resolve('maxArms', COUNT),
    armIdleSeconds: resolve('armIdleSeconds', COUNT),
    idlePollSeconds: resolve('idlePollSeconds', COUNT),
    logRetentionDays: resolve('logRetentionDays', RETENTION),
    auditRetentionDays: resolve('auditRetentionDays', COUNT),
    requestsPerMinute: resolve('requestsPerMinute', COUNT),
    signInsPerMinute: resolve('signInsPerMinute', COUNT),
    allowedPrivateRanges: resolve('allowedPrivateRanges', RANGES),
    egressAllowList: resolve('egressAllowList', DOMAINS),
  };
}

export function stackNameOf(scope: Construct): string {
  return fromContext(scope, STACK_NAME_KEY, STACK_NAME) ?? DEFAULT_STACK_NAME;
}

function fromContext<Value>(scope: Construct, key: string, rule: Rule<Value>): Value | undefined {
  const value: unknown = scope.node.tryGetContext(key);
  return value === undefined ? undefined : check(`The context value ${key}`, value, rule);
}

function check<Value>(subject: string, value: unknown, rule: Rule<Value>): Value {
  const result = rule.schema.safeParse(value);
  if (result.success) return result.data;
  throw new Error(`${subject} is ${JSON.stringify(value)}. It must be ${rule.expected}.`);
}

/** A misspelt key would otherwise deploy the default without a word. */
function refuseUnknownContext(scope: Construct): void {
  const known = [...Object.keys(DEFAULTS).map((name) => CONTEXT_PREFIX + name), STACK_NAME_KEY];
  const unknown = Object.keys(scope.node.getAllContext()).find(
    (key) => key.startsWith(CONTEXT_PREFIX) && !known.includes(key),
  );
  if (unknown === undefined) return;
  throw new Error(`The context key ${unknown} is not a setting. Use one of ${known.join(', ')}.`);
}
