import { z } from 'zod';
import { FlowName } from '../../flows/kinds.ts';
import { MOST_STEPS } from '../../flows/schema.ts';
import { HarnessOptions } from '../../harnesses/catalog.ts';
import { singleLine } from '../../input/fields.ts';
import { isMapping } from '../../input/yaml-content.ts';
import { BranchName } from '../../repositories/names.ts';
import { Inputs } from '../../runs/inputs.ts';
import {
  Approval,
  asText,
  Flag,
  line,
  listOf,
  mapOf,
  noEffect,
  section,
  textOfKb,
} from './fields.ts';
import { CAP_FIELDS, HARNESS_FIELDS, JOB_FIELDS, Requires, Timeout } from './jobs.ts';
import { Service, Workers } from './services.ts';
import { Triggers } from './triggers.ts';

export const Name = asText(FlowName);

const Command = textOfKb(256);
const Branch = asText(
  BranchName.refine((name) => !name.includes('${'), 'must be a plain name, with no variable'),
);
const TIMEOUT_FIELDS = { timeout: Timeout, timeout_seconds: Timeout };

const Script = section({ run: Command, command: Command, ...TIMEOUT_FIELDS });

const AGENT_FIELDS = { ...HARNESS_FIELDS, ...HarnessOptions.shape, ...TIMEOUT_FIELDS };
const Agent = section({
  prompt: textOfKb(256),
  name: line(100),
  ...AGENT_FIELDS,
  config: section(AGENT_FIELDS),
  toolchains: noEffect(),
});

const ActionType = z.enum([
  'run',
  'create-pr',
  'notify',
  'build',
  'release',
  'deploy',
  'job',
  'env-ensure',
  'env-delete',
]);

const PARAMETERS = {
  command: z.union([Command, z.array(asText(z.string())).min(1, 'must not be empty')]),
  ...TIMEOUT_FIELDS,
  title: line(256),
  body: textOfKb(16),
  head: Branch,
  branch: Branch,
  base: Branch,
  draft: Flag,
  dry_run: Flag,
  message: textOfKb(2),
  channel: line(100),
  service: line(100),
  env_name: line(100),
  kind: z.enum(['standard', 'preview']),
};
export const ACTION_PARAMETERS = Object.keys(PARAMETERS);

const Action = section({ type: ActionType, ...PARAMETERS, with: section(PARAMETERS) });
export type ActionSyntax = z.infer<typeof Action>;

/** What a flow sets for all of its steps, and a step for itself. */
const SHARED_FIELDS = {
  ...JOB_FIELDS,
  ...TIMEOUT_FIELDS,
  ...CAP_FIELDS,
  description: z.unknown(),
  approval: Approval,
  requires: Requires,
  db_access: noEffect(z.enum(['none', 'read_only', 'read_write'])),
  scope: noEffect(),
  permissions: noEffect(),
  toolchains: noEffect(),
  resource_refs: noEffect(),
  with_apis: noEffect(),
  workspace: noEffect(),
};

export const LINK_FIELDS = { name: Name, depends_on: listOf(Name, MOST_STEPS) };

export const StepSyntax = section({
  ...LINK_FIELDS,
  condition: singleLine(500).describe("Such as `triage.status == 'complex'`."),
  run: Command,
  script: z.union([Script, Command.transform((run): z.infer<typeof Script> => ({ run }))]),
  agent: Agent,
  action: z.union([Action, ActionType.transform((type): ActionSyntax => ({ type }))]),
  ...SHARED_FIELDS,
});
export type StepSyntax = z.infer<typeof StepSyntax>;

const FROM_RULE = 'must be a path such as event.payload.issue.number';

const Declaration = section({
  default: z.unknown(),
  required: Flag,
  from: z.string(FROM_RULE).regex(/^event\.payload(\.[^\s.]+)*$/, FROM_RULE),
  description: z.unknown(),
  type: noEffect(),
});

const PlainDefault = z
  .union([z.string(), z.number(), z.boolean(), z.array(z.unknown())])
  .transform((value): z.infer<typeof Declaration> => ({ default: value }));

const FLOW_FIELDS = {
  trigger: Triggers,
  manual: Flag,
  env: Name,
  environment: Name,
  inputs: z.record(FlowName, z.union([Declaration, PlainDefault])),
  ...SHARED_FIELDS,
};

/** A flow without its steps, which are read one by one. */
export const FlowHead = section(FLOW_FIELDS);
export type FlowHead = z.infer<typeof FlowHead>;

export const FlowSyntax = section({
  ...FLOW_FIELDS,
  steps: z.array(StepSyntax).max(MOST_STEPS, `must have at most ${MOST_STEPS} steps`),
});

export const Environment = section({
  pipeline: Name,
  pipeline_inputs: Inputs,
  approval: Approval,
  type: noEffect(z.enum(['persistent', 'temporary'])),
  kind: noEffect(z.enum(['standard', 'preview'])),
  labels: noEffect(z.union([z.array(asText(z.string())), mapOf(z.unknown())])),
  overrides: noEffect(section({ services: mapOf(Service) })),
  workers: noEffect(Workers),
});
export type Environment = z.infer<typeof Environment>;

/** The fields of a map, whatever else is wrong with it. */
export function fieldsOf(value: unknown): Record<string, unknown> {
  return isMapping(value) ? value : {};
}
