import { findPath } from '../graph/rules.ts';
import { settingProblems } from '../jobs/defaults.ts';
import { DEEPEST } from '../jobs/draft.ts';
import type { JobDefaults } from '../manifest/schema.ts';
import type { BatchError, CreateBatch } from './schema.ts';

/** A request can hold more mistakes than an answer has room to name. */
const MOST_ERRORS = 100;

export function dependenciesOf({ dependencies }: CreateBatch, key: string): string[] {
  return [
    ...new Set(dependencies.flatMap(({ job, depends_on }) => (job === key ? depends_on : []))),
  ];
}

export async function batchErrors(
  batch: CreateBatch,
  defaults: JobDefaults,
): Promise<BatchError[]> {
  const ofSettings = batch.nodes.flatMap((node, index) =>
    settingProblems(node, defaults).map(({ field, message }) => {
      return {
        code: 'contradiction',
        field: `nodes.${index}.${field}`,
        node_key: node.key,
        message,
      };
    }),
  );
  return [...ofSettings, ...(await graphErrors(batch))].slice(0, MOST_ERRORS);
}

async function graphErrors(batch: CreateBatch): Promise<BatchError[]> {
  const { nodes, dependencies } = batch;
  const errors: BatchError[] = [];
  const refuse = (code: string, field: string, node_key: string, message: string): void => {
    if (errors.length < MOST_ERRORS) errors.push({ code, field, node_key, message });
  };
  const requireKey = (field: string, key: string): void => {
    if (nodes.some((node) => node.key === key)) return;
    refuse('unknown_key', field, key, `there is no node "${key}"`);
  };

  for (const [index, { key, parent }] of nodes.entries()) {
    if (nodes.findIndex((node) => node.key === key) < index || key === '__proto__') {
      refuse('duplicate_key', `nodes.${index}.key`, key, `the key "${key}" is taken`);
    }
    if (parent !== undefined) requireKey(`nodes.${index}.parent`, parent);
  }
  for (const [index, { job, depends_on }] of dependencies.entries()) {
    requireKey(`dependencies.${index}.job`, job);
    for (const key of depends_on) requireKey(`dependencies.${index}.depends_on`, key);
  }
  if (errors.length > 0) return errors;

  const cycle = await findCycle(batch);
  if (cycle) {
    const message = `these wait for each other, as a parent may for its children: ${cycle.join(' → ')}`;
    return [{ code: 'cycle', field: 'dependencies', node_key: cycle[0], message }];
  }
  const depthOf = (key: string | undefined): number =>
    key === undefined ? -1 : depthOf(nodes.find((node) => node.key === key)?.parent) + 1;
  for (const [index, { key }] of nodes.entries()) {
    if (depthOf(key) <= DEEPEST) continue;
    refuse(
      'too_deep',
      `nodes.${index}.parent`,
      key,
      `jobs nest ${DEEPEST + 1} levels deep at most`,
    );
  }
  return errors;
}

async function findCycle(batch: CreateBatch): Promise<string[] | null> {
  const edges = new Map(
    batch.nodes.map(({ key }) => {
      const children = batch.nodes.filter((node) => node.parent === key).map((node) => node.key);
      return [key, [...dependenciesOf(batch, key), ...children]];
    }),
  );
  for (const [key, targets] of edges) {
    for (const first of targets) {
      const path = await findPath(first, key, (node) => edges.get(node) ?? []);
      if (path) return [key, ...path];
    }
  }
  return null;
}
