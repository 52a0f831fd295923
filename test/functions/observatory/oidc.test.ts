import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { handovers, logins, providers } from '../../../lib/domain/oidc/store.ts';
import { DAY, MINUTE, SECOND } from '../../../lib/domain/time.ts';
import { hashToken } from '../../../lib/domain/tokens/opaque.ts';
import { userByEmail, users } from '../../../lib/domain/users/store.ts';
import { startControlPlane } from '../../support/control-plane.ts';
import { serve, startOidcProvider } from '../../support/oidc-provider.ts';
import { addPerson } from '../../support/people.ts';
import { newLogin, pretendBrowser, queryOf, RETURN_TO } from '../../support/pretend-browser.ts';
import { addOrg, refusal, sendRaw } from './fixtures.ts';

/** macOS has no 127.0.0.2, and a container may have no IPv6. */
const OTHER_HOST = process.platform === 'darwin' ? '::1' : '127.0.0.2';

let plane;
let context;
let provider;
let org;

const put = (fields = {}) =>
  plane.api.request('PUT', '/admin/oidc', {
    ...provider.settings,
    allowed_domains: ['example.com'],
    ...fields,
  });
const set = async (fields) => expect(await put(fields)).toMatchObject({ status: 200 });

beforeAll(async () => {
  plane = await startControlPlane({ settings: { signInsPerMinute: 10_000 } });
  context = plane.contexts.observatory;
  provider = await startOidcProvider(plane.api.url);
  org = await addOrg(plane.api);
});
beforeEach(async () => {
  provider.tampering.with = null;
  await set();
});
afterAll(async () => {
  provider.stop();
  await plane.stop();
  expect(plane.errors).toEqual([]);
});

/** Up to where the provider sends the browser back. */
async function begin(account, { browser = pretendBrowser(), consents, ...fields } = {}) {
  const login = newLogin(fields);
  const first = await browser.open(plane.api.url + login.path);
  const callback = await browser.passProvider(first, account, { consents });
  const finish = async () => queryOf((await browser.open(callback)).location);
  return { ...login, browser, first, callback, finish };
}

const redeem = (code, code_verifier, fields = {}) =>
  plane.as('').request('POST', '/auth/oidc/token', { code, code_verifier, ...fields });

async function signIn(account, fields = {}) {
  const login = await begin(account);
  const { code, error_description } = await login.finish();
  expect(error_description).toBeUndefined();
  return redeem(code, login.code_verifier, fields);
}

const failureOf = async (account) => (await (await begin(account)).finish()).error_description;
const me = ({ body }) => plane.as(body.access_token).request('GET', '/auth/me');
const audit = async (query) => (await plane.api.get(`/api/activity?limit=200&${query}`)).data;
const lastRefusal = async () => (await plane.api.get('/api/activity?type=refusal&limit=1')).data[0];
const refused = (status, text) => ({ status, body: { message: expect.stringContaining(text) } });

/** For the length of one test. */
function change(object, name, value) {
  const before = object[name];
  object[name] = value;
  onTestFinished(() => {
    object[name] = before;
  });
}

function tamper(path, alter) {
  provider.tampering.with = (answer) => answer.path === path && alter(answer);
}
const DISCOVERY = '/.well-known/openid-configuration';

describe('the settings', () => {
  it('give the redirect URI, and keep the client secret in the vault alone', async () => {
    const { client_secret, ...settings } = provider.settings;
    expect(await plane.api.get('/admin/oidc')).toEqual({
      ...settings,
      scopes: ['openid', 'email', 'profile'],
      allowed_domains: ['example.com'],
      trusted_domains: [],
      redirect_uri: `${plane.api.url}/auth/oidc/callback`,
      updated_at: expect.any(String),
    });
    const row = await context.table.get(providers, {});
    expect(await context.vault.read(row.vault_name)).toBe(client_secret);
    expect(JSON.stringify([row, await put(), await audit('')])).not.toContain(client_secret);
    expect((await audit('type=access'))[0]).toMatchObject({ action: 'oidc.set' });
    await expect(context.vault.read(row.vault_name)).rejects.toThrow(row.vault_name);
  });

  it('are not for the owner of an org', async () => {
    const owner = await addPerson(plane.api, org, 'owner');
    expect((await owner.request('GET', '/admin/oidc')).status).toBe(403);
    expect((await owner.request('PUT', '/admin/oidc', provider.settings)).status).toBe(403);
    expect((await owner.request('DELETE', '/admin/oidc')).status).toBe(403);
  });

  it('keep the secret only for the issuer and the client that it was given for', async () => {
    await set({ client_secret: undefined, scopes: ['openid', 'email'] });
    expect((await signIn(provider.addAccount())).status).toBe(200);
    expect(await put({ client_secret: undefined, client_id: 'other' })).toMatchObject(
      refusal(400, 'client_secret'),
    );
  });

  it.each([
    ['issuer', 'ftp://127.0.0.1'],
    ['issuer', 'http://user:password@127.0.0.1'],
    ['public_url', 'http://127.0.0.1/?x'],
    ['client_id', ''],
    ['client_secret', 'two\nlines'],
    ['scopes', ['email']],
    ['allowed_domains', ['*.example.com']],
    ['trusted_domains', ['@example.com']],
  ])('refuse a %s of %j', async (field, value) => {
    expect(await put({ [field]: value })).toMatchObject(refusal(400, `${field}(\\.0)?`));
  });

  it.each([
    ['another issuer', (answer) => (answer.body.issuer += '/other'), 'it calls itself'],
    ['no token endpoint', (answer) => delete answer.body.token_endpoint, 'token_endpoint'],
    [
      'a script for a login page',
      (answer) => (answer.body.authorization_endpoint = 'javascript:void 0'),
      'authorization_endpoint',
    ],
    ['too much', (answer) => (answer.body.filler = 'x'.repeat(2 ** 20)), 'over 1 MB'],
    ['a redirect', (answer) => answer.redirect('/jwks'), 'status 302'],
  ])('stay as they are if discovery gives %s', async (_what, alter, told) => {
    tamper(DISCOVERY, alter);
    expect(await put({ client_id: 'other' })).toMatchObject(refused(400, told));
    expect((await plane.api.get('/admin/oidc')).client_id).toBe('cirrata');
  });

  it("refuse the discovery document's own URL, and an issuer that does not answer", async () => {
    expect(await put({ issuer: provider.url + DISCOVERY })).toMatchObject(
      refused(400, 'leave out'),
    );
    const rude = await serve((request) => request.destroy());
    onTestFinished(rude.stop);
    expect(await put({ issuer: rude.url })).toMatchObject(refused(400, 'socket hang up'));
  });

  it('hold the issuer to the address rules, and to TLS where that is required', async () => {
    const strict = await startControlPlane({ allowPlainHttp: false });
    onTestFinished(() => strict.stop());
    const tryIt = (fields) =>
      strict.api.request('PUT', '/admin/oidc', { ...provider.settings, ...fields });
    const [issuer, public_url] = [provider.url, plane.api.url].map((url) =>
      url.replace('http:', 'https:'),
    );
    expect(await tryIt({ public_url })).toMatchObject(refused(400, 'issuer: must be an https'));
    expect(await tryIt({ issuer })).toMatchObject(refused(400, 'public_url: must be an https'));
    strict.contexts.observatory.deployment.allowedPrivateRanges = [];
    expect(await tryIt({ issuer, public_url })).toMatchObject(refused(400, 'private address'));
  });

  it.each(['authorization_endpoint', 'token_endpoint', 'jwks_uri', 'userinfo_endpoint'])(
    'hold %s to the address rules, also if it moves later',
    async (name) => {
      let visits = 0;
      const closed = await serve(
        (_request, response) => response.end(String(++visits)),
        OTHER_HOST,
      );
      onTestFinished(closed.stop);
      const login = await begin(provider.addAccount());
      change(context.deployment, 'allowedPrivateRanges', ['127.0.0.1/32']);
      tamper(DISCOVERY, ({ body }) => (body[name] = closed.url));

      expect((await put()).body.message).toMatch(new RegExp(`${name}.*private address`));
      expect((await login.finish()).error_description).toContain('private address');
      expect(visits).toBe(0);
    },
  );
});

describe('a sign-in', () => {
  it('gives an unlimited token for the days asked for, and is in the audit log', async () => {
    const account = provider.addAccount({ name: 'A name' });
    const answer = await signIn(account, { ttl_days: 30 });

    const { user_id, expires_at } = answer.body;
    expect(Math.round((expires_at * SECOND - Date.parse(context.now())) / DAY)).toBe(30);
    expect((await me(answer)).body).toMatchObject({
      email: account.email,
      limits: null,
      is_admin: false,
      memberships: [],
    });
    expect(await context.table.get(users, { id: user_id })).toMatchObject({
      display_name: 'A name',
      last_sign_in_at: expect.any(String),
    });
    expect(await audit(`type=sign_in&actor=${user_id}`)).toMatchObject([{ result: 'success' }]);
  });

  it('asks the person before it serves the CLI, and sends the web app straight on', async () => {
    const { first } = await begin(provider.addAccount());
    expect(first).toMatchObject({ status: 200, body: expect.stringContaining('Go on only if') });
    expect(first.headers.get('content-security-policy')).toContain("frame-ancestors 'none'");

    const web = await begin(provider.addAccount(), { return_to: `${plane.api.url}/ui/` });
    const { location } = await web.browser.open(web.callback);
    const { code } = queryOf(location);
    expect(web.first.status).toBe(303);
    expect(location).toBe(`${plane.api.url}/ui/?code=${code}&state=${web.state}`);
    expect((await redeem(code, web.code_verifier)).status).toBe(200);
  });

  it('takes the redirect URI from the settings, whatever the headers say', async () => {
    const { path } = newLogin({ return_to: `${plane.api.url}/ui/` });
    const forged = { host: 'forged.invalid', 'x-forwarded-host': 'forged.invalid' };
    const { headers } = await sendRaw(plane.as(''), 'GET', path, undefined, forged);
    expect(queryOf(headers.location).redirect_uri).toBe(`${plane.api.url}/auth/oidc/callback`);
  });

  it('keeps its cookie from scripts, and with TLS from other hosts', async () => {
    await set({ public_url: plane.api.url.replace('http:', 'https:') });
    const { headers } = await pretendBrowser().open(plane.api.url + newLogin().path);
    expect(headers.get('set-cookie')).toMatch(
      /^__Host-cirrata_login=\w{64}; Max-Age=600; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
    );
  });

  it('returns to no foreign address', async () => {
    const { path } = newLogin({ return_to: `${provider.url}/ui/` });
    expect(await pretendBrowser().open(plane.api.url + path)).toMatchObject({
      status: 403,
      location: null,
      body: expect.stringContaining('<p>return_to: '),
    });
    expect(await plane.as('').request('GET', path)).toMatchObject(refusal(403, 'return_to'));
    expect((await lastRefusal()).action).toBe('GET /auth/oidc/login');
  });

  it('is finished only once, and only by the browser that began it', async () => {
    const login = await begin(provider.addAccount());
    const busy = await begin(provider.addAccount());
    for (const other of [pretendBrowser(), busy.browser]) {
      const page = await other.open(login.callback);
      expect([page.status, page.body]).toEqual([401, expect.stringContaining('another browser')]);
    }
    const pages = await Promise.all([1, 2].map(() => login.browser.open(login.callback)));
    expect(pages.map(({ status }) => status).sort()).toEqual([303, 401]);
    expect((await lastRefusal()).reason).toContain('used already');
  });

  it("may be under way twice in one browser, but one's code does not finish the other", async () => {
    const account = provider.addAccount();
    const one = await begin(account);
    const [two, three] = [
      await begin(account, { browser: one.browser }),
      await begin(account, { browser: one.browser }),
    ];
    const mixed = two.callback.replace(queryOf(two.callback).code, queryOf(three.callback).code);
    expect(queryOf((await one.browser.open(mixed)).location).error_description).toContain(
      'invalid_grant',
    );
    expect((await redeem((await one.finish()).code, one.code_verifier)).status).toBe(200);
  });

  it('has a code that gives one token', async () => {
    const login = await begin(provider.addAccount());
    const { code } = await login.finish();
    const answers = await Promise.all([1, 2, 3].map(() => redeem(code, login.code_verifier)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
  });

  it('is spoiled by a wrong verifier, and makes no account', async () => {
    const account = provider.addAccount();
    const login = await begin(account);
    const { code } = await login.finish();
    expect((await redeem(code, newLogin().code_verifier)).status).toBe(401);
    expect((await redeem(code, login.code_verifier)).status).toBe(401);
    expect((await lastRefusal()).action).toBe('POST /auth/oidc/token');
    expect(await userByEmail(context, account.email)).toBeNull();
  });

  it('has a minute for its code, and ten for the provider', async () => {
    const [quick, slow] = [await begin(provider.addAccount()), await begin(provider.addAccount())];
    const { code } = await quick.finish();
    plane.advance(MINUTE);
    expect((await redeem(code, quick.code_verifier)).status).toBe(401);
    plane.advance(9 * MINUTE);
    expect((await slow.browser.open(slow.callback)).status).toBe(401);
  });

  it('leaves no state, cookie or code in the table or the audit log', async () => {
    const login = await begin(provider.addAccount());
    const { state, code: theirs } = queryOf(login.callback);
    const [cookie] = /\w{64}/.exec(login.first.headers.get('set-cookie'));
    const rows = [await context.table.get(logins, { state_hash: hashToken(state) })];
    const { code } = await login.finish();
    rows.push(await context.table.get(handovers, { code_hash: hashToken(code) }));
    const { access_token } = (await redeem(code, login.code_verifier)).body;
    await login.browser.open(login.callback);

    expect(rows).not.toContain(null);
    const kept = JSON.stringify([rows, await audit('')]);
    const secrets = [state, theirs, cookie, code, access_token];
    expect(secrets.filter((secret) => kept.includes(secret))).toEqual([]);
  });
});

describe('a failure at the provider', () => {
  it('goes back to the client and into the audit log when consent is denied', async () => {
    const login = await begin(provider.addAccount(), { consents: false });
    expect(await login.finish()).toEqual({
      state: login.state,
      error: 'unauthenticated',
      error_description: expect.stringContaining('did not sign you in: access_denied'),
    });
    expect(await lastRefusal()).toMatchObject({
      action: 'GET /auth/oidc/callback',
      reason: expect.stringContaining('access_denied'),
    });
  });

  it('does so too when the provider is down at the start', async () => {
    tamper(DISCOVERY, (answer) => (answer.status = 503));
    const { location } = await pretendBrowser().open(plane.api.url + newLogin().path);
    expect(location.split('?')[0]).toBe(RETURN_TO);
    expect(queryOf(location).error_description).toContain('status 503');
    expect((await lastRefusal()).reason).toContain('status 503');
  });

  it('names a wrong client secret as the cause', async () => {
    await set({ client_secret: 'a wrong one' });
    expect(await failureOf(provider.addAccount())).toContain('invalid_client');
  });

  it('is told on one line, without the secrets that the provider repeats', async () => {
    tamper('/token', (answer) => {
      const { code, client_secret } = answer.oidc.params;
      answer.status = 400;
      answer.body = { error: 'no', error_description: `${code}\r\n${client_secret}` };
    });
    expect(await failureOf(provider.addAccount())).toContain('no ([hidden] [hidden])');
  });

  it("is what becomes of an ID token with a forged signature or another sign-in's nonce", async () => {
    let earlier;
    tamper('/token', ({ body }) => {
      earlier = body.id_token;
      body.id_token = earlier.replace(/[^.]+$/, (signature) => 'A'.repeat(signature.length));
    });
    expect(await failureOf(provider.addAccount())).toContain('signature');
    tamper('/token', ({ body }) => (body.id_token = earlier));
    expect(await failureOf(provider.addAccount())).toContain('nonce');
  });
});

describe('an account', () => {
  it('is found by address the first time, and by subject from then on', async () => {
    await set({ allowed_domains: [] });
    const member = await addPerson(plane.api, org);
    const account = provider.addAccount({ email: member.email.toUpperCase() });
    expect((await me(await signIn(account))).body).toMatchObject({
      user_id: member.id,
      memberships: [{ org_id: org.id }],
    });

    Object.assign(account, { email: (await addPerson(plane.api, org)).email });
    expect((await signIn(account)).body.user_id).toBe(member.id);
    expect(await audit(`type=sign_in&actor=${member.id}`)).toHaveLength(2);
  });

  it('is made for an invited address, and takes later invites at its next sign-in', async () => {
    const account = provider.addAccount({ email: 'invited@example.org' });
    const rolesAfterInvite = async ({ id }, role) => {
      await plane.api.post(`/orgs/${id}/invites`, { email: account.email, role });
      return (await me(await signIn(account))).body.memberships.map((one) => one.role).sort();
    };
    expect(await rolesAfterInvite(org, 'admin')).toEqual(['admin']);
    expect(await rolesAfterInvite(await addOrg(plane.api), 'member')).toEqual(['admin', 'member']);
  });

  it('is not made for an address outside the allowed domains', async () => {
    const account = provider.addAccount({ email: 'one@sub.example.com' });
    expect(await signIn(account)).toMatchObject(refused(403, 'has no account here'));
    expect(await userByEmail(context, account.email)).toBeNull();
    expect((await lastRefusal()).reason).toContain(account.email);
  });

  it('is not given to an address that is unverified, or missing', async () => {
    const { email } = await addPerson(plane.api, org);
    const tryWith = (claims) => signIn(provider.addAccount({ email, ...claims }));
    expect(await tryWith({ email_verified: false })).toMatchObject(refused(403, 'not verified'));
    expect(await tryWith({ email_verified: undefined })).toMatchObject(refused(403, 'not say'));
    expect(await tryWith({ email: undefined })).toMatchObject(refused(403, 'no email address'));
    expect((await tryWith({ email_verified: undefined, xms_edov: true })).status).toBe(200);
  });

  it('is given in a trusted domain if the provider is silent, and not if it says no', async () => {
    await set({ trusted_domains: ['example.com'] });
    expect((await signIn(provider.addAccount({ email_verified: undefined }))).status).toBe(200);
    expect((await signIn(provider.addAccount({ email_verified: false }))).status).toBe(403);
  });

  it('goes to a second subject with its address only once the first is unlinked', async () => {
    const first = provider.addAccount();
    const { user_id } = (await signIn(first)).body;
    const second = provider.addAccount({ email: first.email });
    expect(await signIn(second)).toMatchObject(refused(403, 'linked to another account'));

    const [{ id }] = (await plane.api.get(`/auth/identities?email=${first.email}`)).data;
    await plane.api.delete(`/auth/identities/${id}?email=${first.email}`);
    expect((await signIn(second)).body.user_id).toBe(user_id);
    expect((await signIn(first)).status).toBe(403);
  });
});

describe('changing the provider', () => {
  it("ends the old one's tokens, and gives its subjects to nobody at the new one", async () => {
    // This one has the address in its ID token, no userinfo, and takes the secret as Basic only.
    const next = await startOidcProvider(plane.api.url, {
      conformIdTokenClaims: false,
      clientAuthMethods: ['client_secret_basic'],
      features: { userinfo: { enabled: false } },
    });
    onTestFinished(next.stop);
    const account = provider.addAccount();
    const before = await signIn(account);
    await set(next.settings);

    expect((await me(before)).status).toBe(401);
    const namesake = await signIn(next.addAccount({ sub: account.sub }));
    expect(namesake.status).toBe(200);
    expect(namesake.body.user_id).not.toBe(before.body.user_id);
    const moved = await signIn(next.addAccount({ email: account.email }));
    expect(moved.body.user_id).toBe(before.body.user_id);
    expect((await userByEmail(context, account.email)).identities).toMatchObject([
      { provider: 'oidc', label: next.url, limits: null },
    ]);
  });

  it('keeps tokens through a new secret or new domains, but not a new client', async () => {
    const answer = await signIn(provider.addAccount());
    await set({ client_secret: 'rotated', allowed_domains: [], issuer: `${provider.url}/` });
    expect((await me(answer)).status).toBe(200);
    await set({ client_id: 'other' });
    expect((await me(answer)).status).toBe(401);
  });

  it('to none ends tokens for good, and the sign-ins that are under way', async () => {
    const answer = await signIn(provider.addAccount());
    const [away, back] = [await begin(provider.addAccount()), await begin(provider.addAccount())];
    const { code } = await back.finish();
    const { vault_name } = await context.table.get(providers, {});
    await plane.api.delete('/admin/oidc');

    expect((await me(answer)).status).toBe(401);
    expect((await audit('type=access'))[0].action).toBe('oidc.remove');
    await expect(context.vault.read(vault_name)).rejects.toThrow(vault_name);
    const anyone = plane.as('');
    expect(await anyone.get('/auth/config')).toEqual({ browser_login: false, login_url: null });
    expect(await anyone.request('GET', newLogin().path)).toMatchObject(refused(403, 'is off'));

    await set();
    expect((await me(answer)).status).toBe(401);
    expect((await away.finish()).error_description).toContain('was changed');
    expect(await redeem(code, back.code_verifier)).toMatchObject(refused(403, 'was changed'));
  });
});
