const trigger = { cron: { schedule: '@yearly' } };
const MANIFEST = { pipelines: { yearly: { trigger, steps: [{ name: 'one', run: 'true' }] } } };

export async function tourCron({ plane, project, values, visit, read }) {
  await plane.api.post(`/projects/${project.id}/manifest`, { yaml: JSON.stringify(MANIFEST) });
  Object.assign(values, { kind: 'pipeline', name: 'yearly' });
  await read('/projects/{project_id}/cron');
  await visit('POST /projects/{project_id}/cron/{kind}/{name}/resume');
  await visit('POST /projects/{project_id}/cron/{kind}/{name}/pause');
}
