import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import {
  createLocalJWKSet,
  decodeJwt,
  decodeProtectedHeader,
  jwtVerify,
  SignJWT,
  UnsecuredJWT,
} from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../../lib/domain/time.ts';
import { addBareProject, addOrg } from '../../../functions/observatory/fixtures.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import { addPerson, addPrincipal, newEmail } from '../../../support/people.ts';
import { refused } from '../../../support/workshop.ts';

let plane;
let org;

beforeAll(async () => {
  plane = await startControlPlane();
  org = await addOrg(plane.api);
});
afterAll(() => plane.stop());

const mint = async (fields = {}) =>
  (await plane.api.post('/auth/mint', { email: newEmail(), org_id: org.id, ...fields }))
    .access_token;
const verify = (token) => plane.as(token).request('GET', '/auth/token/verify');
const works = async (token) => (await verify(token)).status === 200;
const jwks = () => plane.as('').get('/.well-known/jwks.json');
const rotate = (grace_hours) => plane.api.post('/admin/signing-keys/rotate', { grace_hours });

describe("a user's token", () => {
  it('is RS256, and others can check it with the public keys alone', async () => {
    const token = await mint();
    const published = await jwks();

    const { payload, protectedHeader } = await jwtVerify(token, createLocalJWKSet(published));

    expect(protectedHeader.alg).toBe('RS256');
    expect((await verify(token)).body).toMatchObject({ user_id: payload.sub, org_id: org.id });
    expect(Object.keys(published.keys[0]).sort()).toEqual(['alg', 'e', 'kid', 'kty', 'n', 'use']);
  });

  it('is refused with alg none, HS256 over the public key, another key, or other claims', async () => {
    const token = await mint();
    const [claims, header] = [decodeJwt(token), decodeProtectedHeader(token)];
    const [jwk] = (await jwks()).keys;
    const publicKey = createPublicKey({ key: jwk, format: 'jwk' });
    const signed = (alg, key, more = {}) =>
      new SignJWT(claims).setProtectedHeader({ ...header, alg, ...more }).sign(key);
    const own = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const [head, , signature] = token.split('.');
    const encoded = (part) => Buffer.from(JSON.stringify(part)).toString('base64url');

    const forgeries = [
      new UnsecuredJWT(claims).encode(),
      `${encoded({ ...header, alg: 'none' })}.${encoded(claims)}.`,
      await signed('HS256', Buffer.from(publicKey.export({ type: 'spki', format: 'pem' }))),
      await signed('HS256', publicKey.export({ type: 'spki', format: 'der' })),
      await signed('RS256', own.privateKey, { jwk: own.publicKey.export({ format: 'jwk' }) }),
      `${head}.${encoded({ ...claims, exp: claims.exp + 1 })}.${signature}`,
      'ey..',
    ];

    for (const forgery of forgeries) expect((await verify(forgery)).status, forgery).toBe(401);
    expect(await works(token)).toBe(true);
  });

  it('lasts a day unless up to 90 are asked for', async () => {
    const [short, long] = [await mint(), await mint({ ttl_days: 90 })];
    for (const ttl_days of [0, 91, 1.5]) {
      const request = { email: newEmail(), org_id: org.id, ttl_days };
      const answer = await plane.api.request('POST', '/auth/mint', request);
      expect(answer).toMatchObject(refused(400, '1 to 90'));
    }

    plane.advance(DAY + MINUTE);
    expect(await verify(short)).toMatchObject(refused(401, 'expired'));
    plane.advance(88 * DAY);
    expect(await works(long)).toBe(true);
    plane.advance(DAY);
    expect(await works(long)).toBe(false);
  });

  it('ends at sign-out, alone or with all the others', async () => {
    const email = newEmail();
    const tokens = [await mint({ email }), await mint({ email }), await mint({ email })];
    const working = () => Promise.all(tokens.map(works));

    await plane.as(tokens[0]).post('/auth/logout');
    expect(await working()).toEqual([false, true, true]);
    await plane.as(tokens[1]).post('/auth/logout', { all: true });
    expect(await working()).toEqual([false, false, false]);
    expect(await works(await mint({ email }))).toBe(true);
  });
});

it("an administrator ends all of a user's tokens, and nobody else can", async () => {
  const [user, owner] = [await addPerson(plane.api, org), await addPerson(plane.api, org, 'owner')];
  const end = async (by) => (await by.request('DELETE', `/users/${user.id}/tokens`)).status;

  expect([await end(owner), await works(user.token)]).toEqual([403, true]);
  expect([await end(plane.api), await works(user.token)]).toEqual([204, false]);
});

describe('the signing key', () => {
  it('works on through its grace period, and is then refused and unlisted', async () => {
    const old = await mint({ ttl_days: 30 });
    await rotate(2);
    const fresh = await mint();
    expect([await works(old), (await jwks()).keys.length]).toEqual([true, 2]);

    plane.advance(2 * HOUR + MINUTE);

    expect(await verify(old)).toMatchObject(refused(401, 'retired'));
    expect((await jwks()).keys).toMatchObject([{ kid: decodeProtectedHeader(fresh).kid }]);
    expect(await works(fresh)).toBe(true);
  });

  it('ends at once in an emergency, with any that was still in its grace period', async () => {
    const oldest = await mint();
    await rotate(24);
    const old = await mint();
    const principal = await addPrincipal(plane.api, org);

    await rotate(0);

    expect((await plane.api.get(`${principal.path}/tokens`)).data).toEqual([]);
    const working = await Promise.all([oldest, old, await mint()].map(works));
    expect(working).toEqual([false, false, true]);
  });
});

describe("a service principal's token", () => {
  it('has its scopes and no more, until it is revoked or the principal is deleted', async () => {
    const project = await addBareProject(plane.api, { org_id: org.id });
    const principal = await addPrincipal(plane.api, org, ['jobs:read']);
    const second = await plane.api.post(`${principal.path}/tokens`, {});
    const jobs = `/projects/${project.id}/jobs`;
    await principal.get(jobs);
    const writing = await principal.request('POST', jobs, { description: 'x' });
    expect(writing).toMatchObject(refused(403, 'jobs:write'));
    const { data } = await plane.api.get(`${principal.path}/tokens`);
    expect(data.map(({ last_used_at }) => last_used_at !== null)).toEqual([true, false]);
    expect(JSON.stringify(data)).not.toContain(principal.token);

    await plane.api.request('DELETE', `${principal.path}/tokens/${principal.token_id}`);
    expect([await works(principal.token), await works(second.access_token)]).toEqual([false, true]);
    await plane.api.request('DELETE', principal.path);
    expect(await works(second.access_token)).toBe(false);
  });

  it('has no scope that its maker lacks', async () => {
    const admin = await addPerson(plane.api, org, 'admin');
    const principal = await addPrincipal(admin, org, ['access:write']);
    const ask = (caller, scope) =>
      caller.request('POST', `${principal.path}/tokens`, { scopes: [scope] });

    expect(await ask(admin, 'orgs:delete')).toMatchObject(refused(403, 'orgs:delete'));
    expect(await ask(principal, 'jobs:read')).toMatchObject(refused(403, 'jobs:read'));
  });
});

it("the administrator's key ends when it is rotated, and the vault has the new one", async () => {
  const { key } = await plane.api.post('/admin/key/rotate');
  const working = async () => [await works(plane.api.token), await works(key)];

  expect(await working()).toEqual([false, true]);
  plane.advance(HOUR);
  expect(await working()).toEqual([false, true]);
});
