/** A manifest's pipelines, workflows and environments, and what must hold between them. */
import { MOST_CRON_TRIGGERS } from '../../cron/expression.ts';
import { FlowKind } from '../../flows/kinds.ts';
import { type Automation, type Flow, MOST_TRIGGERS } from '../../flows/schema.ts';
import type { Findings } from '../findings.ts';
import { chooseFrom, lookalike } from '../lookalike.ts';
import type { Settings } from '../schema.ts';
import { Environment, fieldsOf } from '../syntax/flows.ts';
import { flowOf } from './flow.ts';
import { checkSystemTriggers } from './triggers.ts';

/** All of them are read to start one, and are listed in one answer. */
const MOST_FLOWS = 200;
const MOST_ENVIRONMENTS = 100;
const LARGEST_FLOWS_BYTES = 4 * 1024 * 1024;
/** They are in the manifest's row, which is read for every event. */
const LARGEST_TRIGGERS_BYTES = 64 * 1024;

type Environments = Map<string, Environment>;

const LIMITS: { most: number; what: string; count(flow: Flow): number }[] = [
  { most: MOST_FLOWS, what: 'pipelines and workflows', count: () => 1 },
  { most: MOST_TRIGGERS, what: 'triggers', count: ({ triggers }) => triggers.length },
  {
    most: MOST_CRON_TRIGGERS,
    what: 'cron triggers',
    count: ({ triggers }) => triggers.filter(({ on }) => on === 'cron').length,
  },
  {
    most: LARGEST_TRIGGERS_BYTES,
    what: 'bytes of triggers',
    count: (one) => bytesOf(one.triggers),
  },
  {
    most: LARGEST_FLOWS_BYTES,
    what: 'bytes of flows, with their settings merged in',
    count: bytesOf,
  },
];

export function automationIn(
  content: Record<string, unknown>,
  settings: Settings,
  findings: Findings,
): Automation {
  const environments = environmentsIn(content, findings);
  const flows = flowsIn(content, settings, findings).map((flow) => ({
    ...flow,
    env_name: environmentOf(flow, environments, findings),
  }));
  for (const flow of flows) checkSystemTriggers(flow, flows, findings);
  const entries = [...environments].map(([name, written]) => {
    const { pipeline = null, pipeline_inputs = {}, approval = false } = written;
    return [name, { pipeline, inputs: pipeline_inputs, needs_approval: approval }] as const;
  });
  return { flows, environments: Object.fromEntries(entries) };
}

/** It stops at the first flow that there is no room for. */
function flowsIn(content: Record<string, unknown>, settings: Settings, findings: Findings): Flow[] {
  const flows: Flow[] = [];
  const tallies = LIMITS.map((limit) => ({ ...limit, sum: 0 }));
  for (const kind of FlowKind.options) {
    for (const [name, written] of Object.entries(fieldsOf(content[`${kind}s`]))) {
      const flow = flowOf({ kind, name }, written, settings, findings);
      for (const tally of tallies) tally.sum += tally.count(flow);
      const over = tallies.find(({ sum, most }) => sum > most);
      if (over) {
        const message = `with this one the manifest has over ${over.most} ${over.what}`;
        findings.error([`${kind}s`, name], message, 'Remove some, or join them.');
        return flows;
      }
      if (flow.steps.length > 0) flows.push(flow);
    }
  }
  return flows;
}

function environmentsIn(content: Record<string, unknown>, findings: Findings): Environments {
  const pipelines = Object.keys(fieldsOf(content.pipelines)).slice(0, MOST_FLOWS);
  const written = Object.entries(fieldsOf(content.environments));
  if (written.length > MOST_ENVIRONMENTS) {
    findings.error(
      ['environments'],
      `must have at most ${MOST_ENVIRONMENTS} entries`,
      'Remove some.',
    );
  }
  const environments: Environments = new Map();
  for (const [name, fields] of written.slice(0, MOST_ENVIRONMENTS)) {
    const environment = Environment.safeParse(fields).data ?? {};
    environments.set(name, environment);
    const { pipeline } = environment;
    if (pipeline === undefined || pipelines.includes(pipeline)) continue;
    const message = `there is no pipeline "${pipeline}"`;
    findings.error(['environments', name, 'pipeline'], message, chooseFrom(pipeline, pipelines));
  }
  return environments;
}

function environmentOf(flow: Flow, environments: Environments, findings: Findings): string | null {
  const { kind, name, env_name } = flow;
  if (env_name === null) {
    const naming = [...environments].filter(
      ([, one]) => kind === 'pipeline' && one.pipeline === name,
    );
    if (naming.length > 1 && flow.triggers.some(({ on }) => on !== 'manual')) {
      const message = 'starts no run unless the event names one of its environments';
      findings.warn(['pipelines', name, 'trigger'], message, 'Give the pipeline an env.');
    }
    return naming.length === 1 ? (naming[0]?.[0] ?? null) : null;
  }
  if (environments.size === 0 || environments.has(env_name)) return env_name;
  const meant = lookalike(env_name, [...environments.keys()]);
  findings.add(
    // A slip must not get a run past an approval.
    meant && environments.get(meant)?.approval ? 'error' : 'warning',
    [`${kind}s`, name, flow.definition.env ? 'env' : 'environment'],
    `there is no environment "${env_name}"`,
    meant ? `Did you mean ${meant}? If not, add it to environments.` : 'Add it to environments.',
  );
  return env_name;
}

function bytesOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}
