const steps = [{ name: 'ci', run: 'true', approval: 'required' }];
const MANIFEST = { pipelines: { ci: { steps } }, workflows: { ci: { steps } } };

export async function tourRuns({ plane, project, values, visit, read }) {
  const at = '/projects/{project_id}';
  await plane.api.post(`/projects/${project.id}/manifest`, { yaml: JSON.stringify(MANIFEST) });
  values.name = 'ci';
  await read(
    `${at}/pipelines`,
    `${at}/pipelines/{name}`,
    `${at}/workflows`,
    `${at}/workflows/{name}`,
  );

  values.eventId = (await visit(`POST ${at}/events`, { type: 'app.toured', source: 'app' })).id;
  await read(`${at}/events`, `${at}/events/{eventId}`, '/orgs/{org_id}/events');

  await visit(`POST ${at}/pipelines/{name}/run`, { ref: 'HEAD' });
  await visit(`POST ${at}/pipelines/{name}/run?wait=true&timeout=0`, { ref: 'HEAD' });
  values.runId = (await visit(`POST ${at}/pipelines/{name}/runs`, { git_sha: 'HEAD' })).run.id;
  await visit('POST /pipeline-runs/{runId}/cancel');
  await read(`${at}/pipelines/{name}/runs`, `${at}/pipelines/{name}/runs/{runId}`);
  await read(`${at}/runs`, `${at}/runs/{runId}`, `${at}/runs/{runId}/jobs`);
  await read(
    ...['', '/logs', '/stream', '/steps/{name}/stream'].map(
      (rest) => `/pipeline-runs/{runId}${rest}`,
    ),
  );
  await visit('POST /pipeline-runs/{runId}/retry');
  await visit('POST /pipeline-runs/{runId}/approve');
  await plane.api.post(`/pipeline-runs/${values.runId}/cancel`);
  await visit(`DELETE ${at}/pipelines/{name}`);

  const { run_id, job_id } = await visit(`POST ${at}/workflows/{name}/invoke`);
  await plane.api.post(`/pipeline-runs/${run_id}/cancel`);
  await visit(`POST ${at}/workflows/retry`, { root_job_id: job_id, failed: true });
}
