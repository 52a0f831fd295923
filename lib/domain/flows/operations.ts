import { z } from 'zod';
import type { Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { automationOf, manifestOf } from '../manifest/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { requireProject } from '../projects/store.ts';
import type { Definition } from '../runs/start.ts';
import type { FlowKind } from './kinds.ts';
import { Flow, Step } from './schema.ts';

const MOST_NAMED = 20;

export const FlowView = Flow.pick({
  name: true,
  definition: true,
  triggers: true,
  env_name: true,
  inputs: true,
  needs_approval: true,
})
  .extend({
    project_id: z.string(),
    steps: z.array(
      Step.pick({ name: true, depends_on: true, needs_approval: true, condition: true }),
    ),
  })
  .meta({ id: 'Flow' });
export type FlowView = z.infer<typeof FlowView>;

export interface FlowPath {
  project_id: string;
  name: string;
}

export async function listFlows(
  context: Context,
  reference: string,
  kind: FlowKind,
): Promise<FlowView[]> {
  const { id: project_id } = await requireProject(context, reference);
  const { flows } = await automationOf(context, await manifestOf(context, project_id));
  return flows
    .filter((flow) => flow.kind === kind)
    .map((flow) => FlowView.parse({ ...flow, project_id }));
}

export async function getFlow(context: Context, path: FlowPath, kind: FlowKind): Promise<FlowView> {
  const { project, flow } = await requireFlow(context, path, kind);
  return FlowView.parse({ ...flow, project_id: project.id });
}

export async function requireFlow(
  context: Context,
  { project_id, name }: FlowPath,
  kind: FlowKind,
): Promise<Definition & { project: ProjectRow }> {
  const project = await requireProject(context, project_id);
  const manifest = await manifestOf(context, project.id);
  const { flows, environments } = await automationOf(context, manifest);
  const ofKind = flows.filter((one) => one.kind === kind);
  const flow = ofKind.find((one) => one.name === name);
  if (flow) return { project, flow, environments, manifest_hash: manifest?.hash ?? null };
  const names = ofKind.slice(0, MOST_NAMED).map((one) => one.name);
  const remedy = `It has ${names.join(', ') || 'none'}. \`cirrata status\` says if a newer one can't be read.`;
  throw new NotFound(`name: the manifest in force has no ${kind} "${name}". ${remedy}`);
}
