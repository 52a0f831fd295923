import { describe, expect, it, vi } from 'vitest';
import { SecretGone } from '../../../../lib/aws/errors.ts';
import { HOUR, later, MINUTE } from '../../../../lib/domain/time.ts';
import { addBareProject, refusal, times } from '../../../functions/observatory/fixtures.ts';
import { addPerson } from '../../../support/people.ts';
import { documentedCheck, SECRET, soon, useWebhooks } from './fixtures.ts';

const site = useWebhooks();

describe('an event', () => {
  it('is sent, signed, to those that want it, and to no other', async () => {
    const sibling = await addBareProject(site.api, { org_id: site.project.org_id });
    const own = await site.subscribe({ filter: { 'payload.n': [1, 3] } });
    const ofOrg = await site.subscribe({ events: ['app.other'] }, site.org);
    const [first] = await site.emit([{ payload: { n: 1 } }, { payload: { n: 2 } }]);
    const [other] = await site.emit([{ type: 'app.other', payload: { n: 3 } }], sibling);
    await site.emit([{ type: 'app.other', payload: { n: 3 } }], await addBareProject(site.api));

    const delivered = { status: 'delivered', attempts: 1, response_status: 204, error: null };
    const [{ id }] = await site.logged(own, [{ ...delivered, event_id: first }]);
    await site.logged(ofOrg, [{ ...delivered, event_id: other }]);
    expect(site.receiver.requests).toHaveLength(2);
    const sent = site.receiver.requests.find(({ headers }) => headers['webhook-id'] === id);
    const data = { id: first, project_id: site.project.id, payload: { n: 1 } };
    expect(sent.message).toMatchObject({ type: 'app.thing', data });
    expect((await documentedCheck())(SECRET, sent.headers, sent.body)).toBe(true);
  });

  it('is tried again with the same id and body, no sooner than the receiver asks', async () => {
    const webhook = await site.subscribe();
    Object.assign(site.receiver, { status: 429, headers: { 'retry-after': '600' } });
    await site.emit([{}]);
    await site.logged(webhook, [{ status: 'retrying', error: 'The receiver answered 429.' }]);
    const inNineMinutes = later(site.plane.contexts.tick.now(), 9 * MINUTE);
    await soon(async () => expect((await site.errands())[0].due_at > inNineMinutes).toBe(true));

    site.receiver.status = 200;
    await site.tickAfter(10 * MINUTE);
    await site.logged(webhook, [{ status: 'delivered', attempts: 2, error: null }]);
    const [first, second] = site.receiver.requests;
    expect([second.body, second.headers['webhook-id']]).toEqual([
      first.body,
      first.headers['webhook-id'],
    ]);
    expect(
      second.headers['webhook-timestamp'] - first.headers['webhook-timestamp'],
    ).toBeGreaterThanOrEqual(600);
  });

  it('follows no redirect', async () => {
    const webhook = await site.subscribe();
    Object.assign(site.receiver, { status: 307, headers: { location: `${site.receiver.url}/on` } });
    await site.api.post(`${webhook.path}/test`);
    await site.logged(webhook, [{ status: 'failed', error: expect.stringContaining('Redirects') }]);
    expect(site.receiver.requests.map(({ path }) => path)).toEqual(['/hook']);
  });

  it('is not sent to an address that the deployment no longer allows', async () => {
    const webhook = await site.subscribe();
    const { deployment } = site.plane.contexts.events;
    vi.spyOn(deployment, 'allowedPrivateRanges', 'get').mockReturnValue([]);
    await site.api.post(`${webhook.path}/test`);
    await site.logged(webhook, [{ status: 'failed', error: expect.stringContaining('private') }]);
    expect(site.receiver.requests).toEqual([]);
  });
});

describe('a webhook', () => {
  async function giveUpOn(webhook, count, earlier = []) {
    await site.emit(times(count, () => ({})));
    for (let attempts = 1; attempts <= 6; attempts++) {
      if (attempts > 1) await site.tickAfter(12 * HOUR);
      const status = attempts < 6 ? 'retrying' : 'failed';
      await site.logged(webhook, [...earlier, ...times(count, () => ({ attempts, status }))]);
    }
  }

  it('is disabled, with a notice, when five deliveries in a row are given up', async () => {
    const webhook = await site.subscribe();
    site.receiver.status = 500;
    await giveUpOn(webhook, 5);
    const reason = '5 deliveries in a row have failed. The receiver answered 500.';
    expect(await site.api.get(webhook.path)).toMatchObject({
      active: false,
      disabled_reason: reason,
    });

    await site.emit([{}]);
    await site.logged(
      webhook,
      times(5, () => ({ status: 'failed' })),
    );
    const events = await site.api.get(`/projects/${site.project.id}/events?type=system.*`);
    expect(events.data).toMatchObject([
      { type: 'system.webhook.disabled', payload_json: { webhook_id: webhook.id } },
    ]);
    const log = await site.api.get(`/api/activity?project_id=${site.project.id}&type=notification`);
    expect(log.data).toMatchObject([{ target: webhook.id, reason }]);
    const replay = await site.api.request('POST', `${webhook.path}/replays`, {});
    expect(replay).toMatchObject(refusal(409, 'wh_id'));
  });

  it('has its failures forgotten after a success', async () => {
    const webhook = await site.subscribe();
    site.receiver.status = 500;
    await giveUpOn(webhook, 1);
    expect(await site.api.get(webhook.path)).toMatchObject({ active: true, failures: 1 });
    site.receiver.status = 200;
    await site.emit([{}]);
    await site.logged(webhook, [{ status: 'failed' }, { status: 'delivered' }]);
    expect(await site.api.get(webhook.path)).toMatchObject({ failures: 0 });
  });

  it('is disabled at once by a 410, and gets events again once it is enabled', async () => {
    const webhook = await site.subscribe({}, site.org);
    site.receiver.status = 410;
    await site.emit([{}]);
    await site.logged(webhook, [{ status: 'failed', attempts: 1 }]);
    expect(await site.api.get(webhook.path)).toMatchObject({ active: false });
    site.receiver.status = 200;
    await site.api.patch(`${webhook.path}/enable`);
    await site.emit([{}]);
    await site.logged(webhook, [{ status: 'failed' }, { status: 'delivered' }]);
  });

  it("is in reach of its project's admin, as no other project's and not the org's is", async () => {
    const sibling = await addBareProject(site.api, { org_id: site.project.org_id });
    const others = [
      await site.subscribe({}, site.org),
      await site.subscribe({}, `/projects/${sibling.id}`),
    ];
    const admin = await addPerson(site.api, site.project, 'admin');
    const all = `/projects/${site.project.id}/webhooks`;
    const own = await admin.post(all, { url: site.receiver.url, events: ['*'], secret: SECRET });
    expect((await admin.get(all)).data).toEqual([own]);
    expect(JSON.stringify(own)).not.toMatch(/secret|vault/);
    for (const { id, path } of others) {
      expect(await admin.request('DELETE', `${all}/${id}`)).toMatchObject(refusal(404, 'wh_id'));
      expect((await admin.request('DELETE', path)).status).toBe(403);
    }
    const member = await addPerson(site.api, site.project, 'member');
    expect((await member.request('GET', all)).status).toBe(403);
    await admin.delete(`${all}/${own.id}`);
    expect((await site.api.get(`${site.org}/webhooks`)).data).toHaveLength(2);
  });

  it('takes its secret along when it, its project or its org is deleted', async () => {
    const { vault, deployment } = site.plane.contexts.observatory;
    const isKept = ({ id }) =>
      vault.read(`${deployment.secretPrefix}/webhooks/${id}`).then(
        (value) => value === SECRET,
        (error) => (error instanceof SecretGone ? false : error),
      );
    const all = [
      await site.subscribe(),
      await site.subscribe(),
      await site.subscribe({}, site.org),
    ];
    await site.api.delete(all[0].path);
    expect(await Promise.all(all.map(isKept))).toEqual([false, true, true]);
    await site.api.delete(`/projects/${site.project.id}`);
    expect(await Promise.all(all.map(isKept))).toEqual([false, false, true]);

    // The brain finishes a deletion that was cut short.
    vi.spyOn(vault, 'delete').mockRejectedValueOnce(new Error('Cut short'));
    expect((await site.api.request('DELETE', site.org)).status).toBe(500);
    expect(site.plane.errors.splice(0)).toHaveLength(1);
    await site.plane.cycle(site.project);
    expect(await Promise.all(all.map(isKept))).toEqual([false, false, false]);
  });

  it('is one of at most ten, however many are made at once', async () => {
    const request = { url: site.receiver.url, events: ['*'], secret: SECRET };
    for (let made = 0; made < 8; made++) await site.subscribe({}, site.org);
    const answers = await Promise.all(
      times(4, () => site.api.request('POST', `${site.org}/webhooks`, request)),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 409, 409]);
  });
});

describe('a replay', () => {
  const replay = (webhook, request = {}) => site.api.post(`${webhook.path}/replays`, request);
  const completed = (webhook, { replay_id }) =>
    soon(async () => {
      const status = await site.api.get(`${webhook.path}/replays/${replay_id}`);
      expect(status.status).toBe('completed');
      return status;
    });

  it('sends what was missed or waits for a retry, and nothing that was delivered', async () => {
    const [missed] = await site.emit([{}, { type: 'other.thing' }]);
    const webhook = await site.subscribe();
    await site.emit([{}]);
    await site.logged(webhook, [{ status: 'delivered' }]);
    site.receiver.status = 503;
    const [refused] = await site.emit([{}]);
    await site.logged(webhook, [{}, { status: 'retrying' }]);
    site.receiver.status = 200;
    site.receiver.requests.length = 0;

    expect(await replay(webhook, { dry_run: true })).toMatchObject({
      event_count: 3,
      would_deduplicate: 1,
    });
    const started = await replay(webhook);
    expect(started).toMatchObject({ status: 'queued', requested: 3, deduplicated: 1 });
    const counts = { processed: 3, replayed: 2, deduplicated: 1, failed: 0 };
    expect(await completed(webhook, started)).toMatchObject(counts);
    const again = await completed(webhook, await replay(webhook));
    expect(again).toMatchObject({ replayed: 0, deduplicated: 3 });
    await site.tickAfter(MINUTE);
    await soon(async () => {
      expect((await site.errands()).filter(({ facts }) => facts.org_id === webhook.org_id)).toEqual(
        [],
      );
    });
    const sent = site.receiver.requests.map(({ message }) => message.data.id);
    expect(sent.sort()).toEqual([missed, refused].sort());
  });

  it("keeps to its bounds, in order of time across an org's projects", async () => {
    const sibling = await addBareProject(site.api, { org_id: site.project.org_id });
    const ids = [];
    for (const project of [site.project, sibling, site.project, sibling])
      ids.push(...(await site.emit([{}], project)));
    const webhook = await site.subscribe({}, site.org);
    const count = (request) => replay(webhook, { ...request, dry_run: true });

    const two = await count({ from: { event_id: ids[1] }, max_events: 2 });
    expect(two).toMatchObject({ event_count: 2, next_event_id: ids[3] });
    expect(await count({ to: { time: two.earliest } })).toMatchObject({
      event_count: 2,
      latest: two.earliest,
      next_event_id: null,
    });
    const [foreign] = await site.emit([{}], await addBareProject(site.api));
    const answer = await site.api.request('POST', `${webhook.path}/replays`, {
      from: { event_id: foreign },
    });
    expect(answer).toMatchObject(refusal(400, 'from.event_id'));
    expect(site.receiver.requests).toEqual([]);
  });
});
