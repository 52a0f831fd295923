import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { DAY, MINUTE } from '../../../../lib/domain/time.ts';
import { addOrg, refusal, times } from '../../../functions/observatory/fixtures.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import {
  nip98,
  nostrHolder,
  signedChallenge,
  signIn,
  sshHolder,
  startGitHubKeys,
  trySignIn,
} from '../../../support/key-holders.ts';
import { addPerson, newEmail } from '../../../support/people.ts';

let plane;
let api;
let nobody;

beforeAll(async () => {
  plane = await startControlPlane({ settings: { signInsPerMinute: 10_000 } });
  ({ api } = plane);
  nobody = plane.as('');
});
afterAll(async () => {
  expect(plane.errors).toEqual([]);
  await plane.stop();
});

/** Someone whose key an administrator of the deployment has registered. */
async function registered(holder = sshHolder(), email = newEmail()) {
  const identity = await api.post('/auth/identities', { email, public_key: holder.publicKey });
  return { ...holder, email, identity, id: identity.user_id };
}

async function later(milliseconds, check) {
  plane.advance(milliseconds);
  try {
    await check();
  } finally {
    plane.advance(-milliseconds);
  }
}

const verify = (body) => nobody.request('POST', '/auth/verify', body);
const statusOf = async (session) => (await session.request('GET', '/auth/me')).status;
const entries = async (query, reader = api) => (await reader.get(`/api/activity?${query}`)).data;

describe('bootstrap', () => {
  const key = sshHolder();
  const first = { email: newEmail(), public_key: key.publicKey, display_name: 'First' };
  const status = () => nobody.get('/auth/bootstrap/status');

  it("has no open window: it takes the administrator's key and nothing else", async () => {
    const owner = await addPerson(api, await addOrg(api), 'owner');
    for (const token of [undefined, '', 'wrong', owner.token]) {
      const answer = await nobody.request('POST', '/auth/bootstrap', { ...first, token });
      expect(answer).toMatchObject(refusal(401, 'token'));
    }
    expect(await status()).toMatchObject({ completed: false, window_open: false, mode: 'secure' });
  });

  it('makes an administrator, who then signs in with their key', async () => {
    const { access_token, user_id } = await nobody.post('/auth/bootstrap', {
      ...first,
      token: api.token,
    });
    expect(await plane.as(access_token).get('/users/me')).toMatchObject({
      is_admin: true,
      display_name: 'First',
    });
    expect((await status()).completed).toBe(true);
    expect((await signIn(api, key, { email: first.email })).me).toMatchObject({
      user_id,
      is_admin: true,
    });
    expect(await entries('type=access&actor=user_admin&limit=1')).toMatchObject([
      { action: 'admin.bootstrap', target: user_id },
    ]);
  });

  it('gives an administrator who has lost their key a new one, on the same account', async () => {
    const fresh = sshHolder();
    const before = await signIn(api, key);
    await nobody.post('/auth/bootstrap', {
      email: first.email,
      public_key: fresh.publicKey,
      token: api.token,
    });
    const after = await signIn(api, fresh);
    expect(await after.get('/users/me')).toMatchObject({
      id: before.id,
      is_admin: true,
      display_name: 'First',
    });
  });
});

describe('signing in with an SSH key', () => {
  it.each(['-t ed25519', '-t rsa -b 2048', '-t ecdsa'])(
    'works with ssh-keygen %s',
    async (type) => {
      const user = await registered(sshHolder(type));
      const { me } = await signIn(api, user, { email: user.email.toUpperCase() });
      expect(me).toMatchObject({
        user_id: user.id,
        email: user.email,
        limits: null,
        is_admin: false,
      });
    },
  );

  it('finds the user by id or by the key alone, and gives a token for the days asked', async () => {
    const user = await registered();
    const daysOf = ({ me }) => Math.round((me.expires_at * 1000 - Date.now()) / DAY);
    expect(daysOf(await signIn(api, user, { user_id: user.id }))).toBe(1);
    expect(daysOf(await signIn(api, user, { ttl_days: 90 }))).toBe(90);
    expect(await trySignIn(api, user, { ttl_days: 91 })).toMatchObject(refusal(400, 'ttl_days'));
  });

  it("refuses another user's key just as it refuses a user who does not exist", async () => {
    const [user, other] = [await registered(), await registered()];
    const answerFor = async (named) => {
      const answer = await trySignIn(api, other, named);
      return { ...answer, body: JSON.stringify(answer.body).replace(Object.values(named)[0], 'X') };
    };
    const known = await answerFor({ email: user.email });
    expect(known.status).toBe(401);
    for (const named of [{ email: newEmail() }, { user_id: user.id }, { user_id: 'user_none' }]) {
      expect(await answerFor(named)).toEqual(known);
    }
  });

  it('takes a challenge once, also when several answers race', async () => {
    const user = await registered();
    const signed = await signedChallenge(api, user);
    const answers = await Promise.all(times(4, () => verify(signed)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401, 401]);
    expect(await entries(`type=sign_in&actor=${user.id}`)).toHaveLength(1);
  });

  it('takes a challenge for five minutes, and only with its own signature', async () => {
    const user = await registered();
    const [one, other] = [await signedChallenge(api, user), await signedChallenge(api, user)];
    expect(await verify({ ...one, signature: other.signature })).toMatchObject(
      refusal(401, 'signature'),
    );
    await later(4 * MINUTE, async () => expect((await verify(one)).status).toBe(200));
    await later(5 * MINUTE, async () =>
      expect(await verify(other)).toMatchObject(refusal(401, 'challenge_id')),
    );
  });

  it("is in the log of the user's org, and a failure is in the deployment's", async () => {
    const org = await addOrg(api);
    const [admin, member] = [await addPerson(api, org, 'admin'), await addPerson(api, org)];
    const user = await registered(sshHolder(), member.email);
    await signIn(api, user);
    const text = expect.stringContaining(user.fingerprint);
    expect(await entries(`type=sign_in&org_id=${org.id}`, admin)).toMatchObject([
      { actor: user.id, text },
    ]);
    expect((await api.get(`/users/${user.id}`)).last_sign_in_at).not.toBeNull();

    await trySignIn(api, user, { email: admin.email });
    expect(await entries('type=refusal')).toContainEqual(
      expect.objectContaining({ action: 'POST /auth/verify', reason: text }),
    );
  });

  it("is not led to a stranger's account by their registering the same key", async () => {
    const user = await registered();
    await registered(user);
    expect((await trySignIn(api, user)).body.message).toContain('Give the email address');
    await signIn(api, user, { email: user.email });
    expect((await signIn(api, user)).id).toBe(user.id);
  });
});

describe('signing in with a Nostr key', () => {
  let user;
  beforeAll(async () => {
    user = await registered(nostrHolder());
  });
  const signing = (make) => ({ ...user, sign: (nonce) => JSON.stringify(make(nonce)) });

  it('works with an event that holds the nonce, with or without our address', async () => {
    expect((await signIn(api, user)).id).toBe(user.id);
    await signIn(
      api,
      signing((challenge) => user.event(22_242, { challenge, relay: api.url })),
    );
  });

  it.each([
    ['of another nonce', () => user.event(22_242, { challenge: 'other' })],
    ['of another kind', (challenge) => user.event(1, { challenge })],
    ['for a relay', (challenge) => user.event(22_242, { challenge, relay: 'wss://relay.example' })],
    ['by another key', (challenge) => nostrHolder().event(22_242, { challenge })],
    ['that was changed', (challenge) => ({ ...user.event(22_242, { challenge }), content: 'x' })],
    ['that is none', () => ({ tags: 1 })],
  ])('refuses an event %s', async (_, make) => {
    expect(await trySignIn(api, signing(make))).toMatchObject(refusal(401, 'signature'));
  });

  it('needs the public key for its challenge', async () => {
    const answer = await nobody.request('POST', '/auth/challenge', { provider: 'nostr' });
    expect(answer).toMatchObject(refusal(400, 'pubkey'));
  });
});

describe('a request signed by NIP-98', () => {
  let user;
  beforeAll(async () => {
    user = await registered(nostrHolder());
  });
  const body = { display_name: 'Signed é' };
  const header = (changes, holder = user) =>
    nip98(holder, `${api.url}/users/me`, 'PATCH', body, changes);
  const send = (headers) => nobody.request('PATCH', '/users/me', body, headers);

  it('acts as its user, and a run of them is one sign-in', async () => {
    expect(await send(header())).toMatchObject({ status: 200, body: { id: user.id, ...body } });
    const path = '/orgs?limit=1';
    expect(
      (await nobody.request('GET', path, undefined, nip98(user, api.url + path, 'GET'))).status,
    ).toBe(200);
    expect(await entries(`type=sign_in&actor=${user.id}`)).toHaveLength(1);
  });

  it('counts once, also in a race, while the same request may be signed again', async () => {
    const created_at = Math.floor(Date.now() / 1000);
    const once = header({ created_at });
    const answers = await Promise.all(times(3, () => send(once)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
    const event = JSON.parse(atob(once.authorization.slice('Nostr '.length)));
    const respelt = btoa(JSON.stringify({ ...event, sig: event.sig.toUpperCase() }));
    expect((await send({ authorization: `Nostr ${respelt}` })).status).toBe(401);
    expect((await send(header({ created_at }))).status).toBe(200);
  });

  it.each([
    ['another path', () => ({ u: `${api.url}/users/you` }), '`u`'],
    ['another query', () => ({ u: `${api.url}/users/me?x=1` }), '`u`'],
    ['another host', () => ({ u: 'https://other.example/users/me' }), '`u`'],
    ['another method', () => ({ method: 'GET' }), '`method`'],
    ['another body', () => ({ payload: '0'.repeat(64) }), '`payload`'],
    ['no body', () => ({ payload: null }), '`payload`'],
    ['the past', () => ({ created_at: Math.floor(Date.now() / 1000) - 61 }), 'clock'],
    ['the future', () => ({ created_at: Math.floor(Date.now() / 1000) + 600 }), 'clock'],
    ['another purpose', () => ({ kind: 22_242 }), 'kind'],
  ])('is refused if it was signed for %s', async (_, changes, word) => {
    const message = expect.stringContaining(word);
    expect(await send(header(changes()))).toMatchObject({ status: 401, body: { message } });
  });

  it('is refused from a key that is unknown or has been removed, and if it is junk', async () => {
    expect((await send({ authorization: 'Nostr !!!' })).status).toBe(401);
    expect((await send(header({}, nostrHolder()))).status).toBe(401);
    await api.delete(`/auth/identities/${user.identity.id}?user_id=${user.id}`);
    expect((await send(header())).status).toBe(401);
  });
});

describe("a user's keys", () => {
  const add = (caller, holder, more = {}) =>
    caller.request('POST', '/auth/identities', { public_key: holder.publicKey, ...more });
  const list = async (caller, query = '') => (await caller.get(`/auth/identities${query}`)).data;

  it('are added once, listed and removed, which ends their tokens alone', async () => {
    const own = await signIn(api, await registered());
    const second = sshHolder();
    const { body } = await add(own, second, { label: 'Laptop' });
    expect(body).toMatchObject({ fingerprint: second.fingerprint, label: 'Laptop', limits: null });
    expect((await add(own, second)).body).toMatchObject({ id: body.id, label: 'Laptop' });
    expect(await list(own)).toHaveLength(2);

    const session = await signIn(api, second);
    await own.delete(`/auth/identities/${body.id}`);
    expect([await statusOf(session), await statusOf(own)]).toEqual([401, 200]);
    expect((await trySignIn(api, second)).status).toBe(401);
    const actions = (await entries(`type=access&actor=${own.id}`)).map(({ action }) => action);
    expect(actions).toEqual(['identity.remove', 'identity.add', 'identity.add']);
  });

  it("are not for strangers, fellow members or an owner's admin, who learn nothing", async () => {
    const org = await addOrg(api);
    const [owner, admin, member] = await Promise.all(
      ['owner', 'admin', 'member'].map((role) => addPerson(api, org, role)),
    );
    const stranger = await addPerson(api, await addOrg(api), 'owner');
    const { identity } = await registered(sshHolder(), owner.email);
    const key = nostrHolder();
    const unknown = await add(stranger, key, { email: newEmail() });
    expect(unknown.status).toBe(403);
    for (const caller of [stranger, member, admin]) {
      expect(await add(caller, key, { user_id: owner.id })).toEqual(unknown);
      expect(await caller.request('GET', `/auth/identities?email=${owner.email}`)).toEqual(unknown);
      const path = `/auth/identities/${identity.id}`;
      expect(await caller.request('DELETE', `${path}?user_id=${owner.id}`)).toEqual(unknown);
      expect((await caller.request('DELETE', path)).status).toBe(404);
    }
  });

  it("count in one org if its admin adds them, even on an administrator's account", async () => {
    const [org, other] = [await addOrg(api), await addOrg(api)];
    const admin = await addPerson(api, org, 'admin');
    const victim = await addPerson(api, other, 'owner');
    const { email } = victim;
    const own = await registered(sshHolder(), email);
    await api.patch(`/users/${victim.id}`, { is_admin: true });
    await admin.post(`/orgs/${org.id}/members`, { email, role: 'member' });

    const [planted, further] = [sshHolder(), sshHolder()];
    const limits = [{ org_id: org.id, project_id: null, role: 'admin' }];
    await add(admin, planted, { email });
    const session = await signIn(api, planted, { email });
    expect(session.me).toMatchObject({
      is_admin: false,
      limits,
      memberships: [{ org_id: org.id }],
    });
    expect((await session.request('GET', `/orgs/${other.id}`)).status).toBe(404);

    await add(session, further);
    expect((await signIn(api, further)).me.limits).toEqual(limits);
    expect((await add(session, own)).body.limits).toEqual(limits);
    expect((await signIn(api, own)).me).toMatchObject({ is_admin: true, limits: null });
    expect((await list(session)).map(({ fingerprint }) => fingerprint)).toEqual([
      planted.fingerprint,
      further.fingerprint,
      own.fingerprint,
    ]);
    // It takes back only its own word on that key, which then is out of its sight again.
    const remove = async () =>
      (await session.request('DELETE', `/auth/identities/${own.identity.id}`)).status;
    expect([await remove(), await remove()]).toEqual([204, 404]);
    expect((await signIn(api, own)).me).toMatchObject({ is_admin: true, limits: null });
  });

  it('gain each org that vouches for them, and lose only the one that takes it back', async () => {
    const orgs = [await addOrg(api), await addOrg(api)];
    const admins = await Promise.all(orgs.map((org) => addPerson(api, org, 'admin')));
    const [key, email] = [nostrHolder(), newEmail()];
    for (const [index, admin] of admins.entries()) {
      await admin.post(`/orgs/${orgs[index].id}/members`, { email, role: 'member' });
      await add(admin, key, { email });
    }
    const session = await signIn(api, key);
    expect(session.me.memberships).toHaveLength(2);
    const seen = await list(admins[0], `?email=${email}`);
    expect(seen).toMatchObject([{ limits: [{ org_id: orgs[0].id }] }]);
    await admins[0].delete(`/auth/identities/${seen[0].id}?email=${email}`);
    expect((await session.get('/auth/me')).memberships).toMatchObject([{ org_id: orgs[1].id }]);
  });

  it("need a user's name when the administrator's key adds them", async () => {
    expect(await add(api, nostrHolder())).toMatchObject(refusal(400, 'email'));
    expect(
      await add(api, nostrHolder(), { provider: 'github_ssh', email: newEmail() }),
    ).toMatchObject(refusal(400, 'public_key'));
  });
});

describe('keys from GitHub', () => {
  const keys = [sshHolder(), sshHolder('-t ecdsa')];
  const bare = ({ publicKey }) => publicKey.replace(/ test$/, '');
  const madeUp = (index) => {
    const blob = Buffer.from(keys[0].publicKey.split(' ')[1], 'base64').fill(index, 19);
    return `ssh-ed25519 ${blob.toString('base64')}`;
  };
  let gitHub;
  let own;
  beforeAll(async () => {
    own = await signIn(api, await registered());
    gitHub = await startGitHubKeys(api, {
      someone: [...keys.map(bare), 'ssh-dss AAAA', bare(keys[0])],
      keyless: [],
      full: times(30, madeUp),
      hoarder: times(31, madeUp),
      down: 503,
      moved: 302,
    });
  });
  afterAll(() => gitHub.stop());
  const importFor = (github_username, more = {}) =>
    own.request('POST', '/auth/identities/github', { github_username, ...more });

  it("are those that can sign in, from the deployment's GitHub and not the user's", async () => {
    await own.post('/users/me/secrets', { key: 'GITHUB_BASE_URL', value: `${gitHub.url}/own` });
    const { body } = await importFor('someone');
    expect(body.data).toMatchObject(keys.map(({ fingerprint }) => ({ fingerprint })));
    expect(gitHub.asked).toEqual(['/someone.keys']);
    expect((await signIn(api, keys[1])).id).toBe(own.id);
  });

  it.each([
    ['nobody', 400, 'has no user'],
    ['keyless', 400, 'lists nothing'],
    ['hoarder', 400, 'over 30 keys'],
    ['full', 409, 'may have 30 keys'],
    ['../admin', 400, 'must be a GitHub user name'],
    ['down', 422, '503'],
    ['moved', 422, '302'],
  ])('are not added for %s, with a reason', async (name, status, words) => {
    const before = await own.get('/auth/identities');
    expect(await importFor(name)).toMatchObject({
      status,
      body: { message: expect.stringContaining(words) },
    });
    expect(await own.get('/auth/identities')).toEqual(before);
  });

  it('are not fetched for a caller who may not add them, nor from a forbidden address', async () => {
    const asked = gitHub.asked.length;
    expect((await importFor('someone', { email: newEmail() })).status).toBe(403);
    const { deployment } = plane.contexts.observatory;
    const ranges = deployment.allowedPrivateRanges;
    deployment.allowedPrivateRanges = [];
    const answer = await importFor('someone');
    deployment.allowedPrivateRanges = ranges;
    expect(answer.body.message).toContain('private address');
    expect(gitHub.asked).toHaveLength(asked);
  });
});
