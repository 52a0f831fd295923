import { pushOf, signatureOf } from '../../../support/git/github-deliveries.ts';

export async function tourGitHub({ plane, repository, values, visit, read }) {
  values.projectId = values.project_id;
  const { secret } = await visit('POST /projects/{project_id}/github/setup', {});
  const asGitHub = {
    request: (method, path, body) =>
      plane.as('').request(method, path, body, {
        'x-github-event': 'push',
        'x-hub-signature-256': signatureOf(JSON.stringify(body), secret),
      }),
  };
  for (const payload of [pushOf('toured', repository.git('rev-parse', 'HEAD')), {}])
    await visit('POST /integrations/github/events/{projectId}', payload, asGitHub);
  await read('/projects/{project_id}/github/status');
  await visit('POST /projects/{project_id}/github/test');
}
