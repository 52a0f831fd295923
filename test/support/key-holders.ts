/** People as the sign-in routes meet them: each has a key, and signs with the real tools. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { finalizeEvent, generateSecretKey, getPublicKey } from 'nostr-tools/pure';
import { expect } from 'vitest';
import { makeSshKey } from './git/ssh-keys.ts';
import { httpApi } from './http-api.ts';

export function sshSign(key, message, options = '-n eve-auth') {
  const args = ['-q', '-Y', 'sign', ...options.split(' '), '-f', key.file];
  return execFileSync('ssh-keygen', args, {
    input: message,
    encoding: 'utf8',
    env: { PATH: process.env.PATH },
  });
}

export function sshHolder(options = undefined) {
  const key = makeSshKey(options);
  return { ...key, asks: {}, sign: (nonce) => sshSign(key, nonce) };
}

export function nostrHolder() {
  const secret = generateSecretKey();
  const publicKey = getPublicKey(secret);
  const event = (kind, tags, created_at = Math.floor(Date.now() / 1000)) =>
    finalizeEvent({ kind, created_at, content: '', tags: Object.entries(tags) }, secret);
  return {
    secret,
    publicKey,
    fingerprint: publicKey,
    event,
    asks: { provider: 'nostr', pubkey: publicKey },
    sign: (challenge) => JSON.stringify(event(22_242, { challenge })),
  };
}

/** The header of a NIP-98 request. `changes` replace its tags, its `kind` or its `created_at`. */
export function nip98(holder, url, method, body = undefined, changes = {}) {
  const { kind = 27_235, created_at, ...changed } = changes;
  const payload = body && createHash('sha256').update(JSON.stringify(body)).digest('hex');
  const tags = Object.entries({ u: url, method, payload, ...changed }).filter(([, value]) => value);
  const event = holder.event(kind, Object.fromEntries(tags), created_at);
  return { authorization: `Nostr ${btoa(JSON.stringify(event))}` };
}

/** The body for /auth/verify. */
export async function signedChallenge({ url }, holder, named = {}) {
  const asked = { ...holder.asks, ...named };
  const { challenge_id, nonce } = await httpApi(url, '').post('/auth/challenge', asked);
  return { challenge_id, signature: holder.sign(nonce) };
}

/** Gives the answer, whatever it is. */
export async function trySignIn({ url }, holder, { email, user_id, ...more } = {}) {
  const signed = await signedChallenge({ url }, holder, { email, user_id });
  return httpApi(url, '').request('POST', '/auth/verify', { ...signed, ...more });
}

/** Gives an API that speaks with the token, and what /auth/me says of it. */
export async function signIn({ url }, holder, fields = {}) {
  const { status, body } = await trySignIn({ url }, holder, fields);
  expect(status, body.message).toBe(200);
  const api = httpApi(url, body.access_token);
  return { ...api, id: body.user_id, me: await api.get('/auth/me') };
}

/** A GitHub on loopback that the deployment is pointed at. `users` gives lines, or a status. */
export async function startGitHubKeys(admin, users) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    const answer = users[/^\/(.+)\.keys$/.exec(request.url)?.[1]] ?? 404;
    if (Array.isArray(answer)) response.end(answer.map((line) => `${line}\n`).join(''));
    else response.writeHead(answer).end();
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  await admin.post('/system/secrets', { key: 'GITHUB_BASE_URL', value: url });
  async function stop() {
    await admin.delete('/system/secrets/GITHUB_BASE_URL');
    server.close();
  }
  return { url, asked, stop };
}
