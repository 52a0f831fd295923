import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { emptyMemory } from '../../../../lib/domain/memory.ts';
import { networkOf, subjectOf } from '../../../../lib/domain/throttle/limits.ts';
import { MINUTE } from '../../../../lib/domain/time.ts';
import { addOrg, times } from '../../../functions/observatory/fixtures.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import { addPerson } from '../../../support/people.ts';

const LIMIT = 5;

let plane;
let org;
let now = Date.parse('2031-01-01T00:00:20Z');

beforeAll(async () => {
  plane = await startControlPlane({ settings: { requestsPerMinute: LIMIT, signInsPerMinute: 2 } });
  plane.contexts.observatory.now = () => new Date(now).toISOString();
  org = await addOrg(plane.api);
});
beforeEach(() => {
  now += MINUTE;
});
afterAll(() => plane.stop());

async function statuses(api, count, path, method = 'GET') {
  const seen = [];
  for (let sent = 0; sent < count; sent++) {
    const madeUp = { 'x-forwarded-for': `192.0.2.${sent}` };
    seen.push((await api.request(method, path, undefined, madeUp)).status);
  }
  return seen;
}
const thenRefused = (status, count = LIMIT) => [...times(count, () => status), 429];

it('a caller past the limit gets 429 until the time that Retry-After gives, and nobody else does', async () => {
  const [busy, other] = [await addPerson(plane.api, org), await addPerson(plane.api, org)];
  expect(await statuses(busy, LIMIT + 1, '/orgs')).toEqual(thenRefused(200));

  const { headers, body } = await busy.request('GET', '/orgs');

  expect([headers.get('retry-after'), body.code]).toEqual(['40', 'rate_limited']);
  await other.get('/orgs');
  const { data } = await plane.api.get(`/api/activity?type=refusal&actor=${busy.id}`);
  expect(data).toMatchObject([{ text: expect.stringContaining('429') }]);
  now += 40_000;
  await busy.get('/orgs');
});

it("an org's token for someone does not use up their own count", async () => {
  const [user, other] = [await addPerson(plane.api, org), await addOrg(plane.api)];
  const admin = await addPerson(plane.api, other, 'admin');
  const minted = await admin.post('/auth/mint', { email: user.email, org_id: other.id });

  expect(await statuses(plane.as(minted.access_token), LIMIT + 1, '/orgs')).toContain(429);
  await user.get('/orgs');
});

it('nor the count of a key that other orgs vouch for too', () => {
  const inOrgs = (...ids) => subjectOf({ id: 'user_1', limits: ids.map((org_id) => ({ org_id })) });
  expect(inOrgs('a', 'b')).not.toBe(inOrgs('a'));
  expect(inOrgs('a', 'b')).toBe(inOrgs('b', 'a', 'b'));
});

it("the count is shared by all of the API's instances", async () => {
  const busy = await addPerson(plane.api, org);
  await statuses(busy, LIMIT, '/orgs');

  plane.contexts.observatory.memory = emptyMemory();

  expect(await statuses(busy, 2, '/orgs')).toEqual([200, 429]);
});

it('open routes and wrong keys are counted by address, whatever a header claims', async () => {
  expect(await statuses(plane.as(''), LIMIT + 1, '/health')).toEqual(thenRefused(200));
  expect(await statuses(plane.as('wrong'), LIMIT + 1, '/orgs')).toEqual(thenRefused(401));
  expect(await statuses(plane.api, LIMIT + 1, '/orgs')).not.toContain(429);
});

it.each([
  ['192.0.2.7', '192.0.2.7'],
  ['::ffff:192.0.2.7', '192.0.2.7'],
  ['2001:db8:1:2:3:4:5:6', '2001:db8:1:2::/64'],
])('the address %s is counted as %s', (address, network) => {
  expect(networkOf(address)).toBe(network);
});
