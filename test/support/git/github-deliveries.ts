import { createHmac, randomUUID } from 'node:crypto';

export const WEBHOOK_SECRET = "It's a Secret to Everybody";

export const signatureOf = (body, secret = WEBHOOK_SECRET) =>
  `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;

/** Sends a delivery as GitHub does. `payload` may be the very bytes. Gives `{status, body}`. */
export async function deliver(api, project, name, payload, { secret, headers = {} } = {}) {
  const isRaw = typeof payload === 'string' || Buffer.isBuffer(payload);
  const body = isRaw ? payload : JSON.stringify(payload);
  const all = {
    'content-type': 'application/json',
    'x-github-event': name,
    'x-github-delivery': randomUUID(),
    'x-hub-signature-256': signatureOf(body, secret),
    ...headers,
  };
  const response = await fetch(`${api.url}/integrations/github/events/${project.id}`, {
    method: 'POST',
    headers: Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)),
    body,
  });
  return { status: response.status, body: await response.json() };
}

const OURS = { full_name: 'team/sample' };

/** As with GitHub's own times and counts, no two are alike. */
export const payloadOf = (fields, login = 'writer') => ({
  repository: { ...OURS, updated_at: randomUUID() },
  sender: { login, type: 'User' },
  ...fields,
});

export const pushOf = (branch, sha, commit = {}) =>
  payloadOf({
    ref: `refs/heads/${branch}`,
    after: sha,
    head_commit: {
      id: sha,
      distinct: true,
      committer: { email: 'test@example.invalid' },
      ...commit,
    },
  });

export const pullOf = (action, { number = 7, ref = 'change', sha, repo = OURS, body = null }) =>
  payloadOf({
    action,
    number,
    pull_request: { number, body, head: { ref, sha, repo }, base: { ref: 'main', repo: OURS } },
  });
