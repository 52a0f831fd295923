import { parseManifest } from '../../lib/domain/manifest/parse.ts';
import { DEFAULT_SETTINGS } from '../../lib/domain/manifest/schema.ts';
import { createRepository } from './repository.ts';

export const COMMIT = 'c'.repeat(40);

export const runResult = (result_text = 'done') => ({
  exit_code: 0,
  result_text,
  git: {
    resolved_ref: 'main',
    resolved_sha: 'a'.repeat(40),
    resolved_branch: 'main',
    ref_source: 'project_default',
    pushed: false,
    commits: [],
  },
});

export const report = (claim, body) => claim.api.post('/internal/lease/report', body);
export const succeed = (claim, text = undefined) =>
  report(claim, { outcome: 'succeeded', result: runResult(text), contested: [] });
export const fail = (claim) => report(claim, { outcome: 'failed', message: 'No.', result: null });
export const park = (claim, parking) =>
  report(claim, { outcome: 'parked', result: runResult(), parking });

export const SAVED = { base: 'a'.repeat(40), head: COMMIT, committed: null, bytes: 1 };
export const saveWork = (claim, work = SAVED) =>
  claim.api.post('/internal/artifacts/record', { artifact: 'work', work });

export const LANDED = {
  is: 'landed',
  branch: 'cirrata/main',
  commit: COMMIT,
  files: [],
  undoes: [],
};
export const judge = (lander, job_id, verdict) =>
  lander.api.post('/internal/lease/verdict', { job_id, verdict });

/** Gives every job of a landing batch this verdict, and ends the lease. */
export async function landAll(lander, verdict = LANDED) {
  for (const { job_id } of lander.attempts) await judge(lander, job_id, verdict);
  await report(lander, { outcome: 'merged', pull_request: null });
}

/** Runs a cycle, then claims and acknowledges the project's first offer. */
export async function takeWork(plane, arm, project) {
  await plane.cycle(project);
  const claim = await arm.claim(project);
  return claim && { ...claim, brief: await claim.api.post('/internal/lease/acknowledge') };
}

export const reportSync = (claim, repository, findings = {}) =>
  report(claim, {
    outcome: 'synced',
    head: repository.git('rev-parse', 'HEAD'),
    settings: DEFAULT_SETTINGS,
    notices: [],
    merge_trouble: null,
    pull_request: null,
    ...findings,
  });

/** What a sync finds at a head with this manifest, for `reportSync`. */
export function withManifest(content) {
  const bytes = Buffer.from(content);
  return {
    ...parseManifest(bytes),
    manifest: { base64: bytes.toString('base64'), branch: 'main' },
  };
}

/** A project whose first sync is done, and the idle arm that did it. Either may be given, and so may a `manifest`. */
export async function syncedProject(plane, settings = {}, given = {}) {
  const repository = given.repository ?? createRepository();
  const project = await plane.api.addProject(repository.path, given.fields);
  if (!given.arm) await plane.cycle(project);
  const arm = given.arm ?? (await plane.startArm());
  const found = given.manifest ? withManifest(given.manifest) : { settings: DEFAULT_SETTINGS };
  const findings = { ...found, settings: { ...found.settings, ...settings } };
  await reportSync(await takeWork(plane, arm, project), repository, findings);
  return { project, arm, repository };
}

/** Reports a call that the guard has flagged, and gives the API's answer. */
export const flagCall = (claim, action, digest = 'one', fields = {}) =>
  claim.api.post('/internal/lease/guard/call', {
    digest,
    tool: 'Bash',
    shown: 'make deploy',
    is_script: false,
    judgement: { action, rule: 'no-deploy', reason: 'It changes production' },
    ...fields,
  });
