import { describe, expect, it } from 'vitest';
import { newEvent } from '../../../../lib/domain/events/schema.ts';
import { urlProblem } from '../../../../lib/domain/webhooks/address.ts';
import { isWanted } from '../../../../lib/domain/webhooks/message.ts';
import { CreateWebhook } from '../../../../lib/domain/webhooks/schema.ts';
import { newWebhookSecret, signedHeaders } from '../../../../lib/domain/webhooks/signature.ts';
import { documentedCheck, SECRET } from './fixtures.ts';

const TIME = '2021-02-25T15:02:10.000Z';

describe('a signature', () => {
  it('is the one that the test vector of Standard Webhooks has', () => {
    const secret = ['whsec', 'MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw'].join('_');
    const message = {
      id: 'msg_p5jXN8AQM9LWM0D4loKWxJek',
      time: TIME,
      body: '{"test": 2432232314}',
    };
    expect(signedHeaders(secret, message)).toEqual({
      'webhook-id': message.id,
      'webhook-timestamp': '1614265330',
      'webhook-signature': 'v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=',
    });
  });

  it("passes the manual's check, unless it is old or anything differs", async () => {
    const isAuthentic = await documentedCheck();
    const [body, now] = ['{"name":"Grüße"}', Date.parse(TIME)];
    for (const secret of [SECRET, newWebhookSecret()]) {
      const headers = signedHeaders(secret, { id: 'whd_1', time: TIME, body });
      expect(isAuthentic(secret, headers, Buffer.from(body), now)).toBe(true);
      expect(isAuthentic(secret, headers, `${body} `, now)).toBe(false);
      expect(isAuthentic(secret, { ...headers, 'webhook-id': 'whd_2' }, body, now)).toBe(false);
      expect(isAuthentic(newWebhookSecret(), headers, body, now)).toBe(false);
      expect(isAuthentic(secret, headers, body, now + 301_000)).toBe(false);
      expect(isAuthentic(secret, {}, body, now)).toBe(false);
    }
  });
});

describe('a subscription', () => {
  const facts = { project_id: 'one', type: 'system.job.failed', ref_branch: 'main' };
  const event = newEvent(
    'evt',
    { ...facts, source: 'system', payload_json: { run: { n: 2 } } },
    TIME,
  );

  it.each([
    [{}, true],
    [{ events: ['app.*', 'system.*'] }, true],
    [{ events: ['*.failed'] }, true],
    [{ events: ['system.job'] }, false],
    [{ events: ['system.job_failed'] }, false],
    [{ project_id: 'one' }, true],
    [{ project_id: 'two' }, false],
    [{ filter: { ref_branch: ['dev', 'main'], 'payload.run.n': 2 } }, true],
    [{ filter: { ref_branch: 'main', 'payload.run.n': '2' } }, false],
    [{ filter: { 'payload.missing': null } }, true],
    [{ filter: { 'payload.run': null } }, false],
  ])('with %j wants a failed job on main: %s', (fields, expected) => {
    expect(isWanted({ project_id: null, events: ['*'], filter: {}, ...fields }, event)).toBe(
      expected,
    );
  });

  it.each([
    [{ events: [] }, 'at least one'],
    [{ events: ['app.{a,b}'] }, 'must be an event type'],
    [{ events: ['*a*a*a*b'] }, 'at most three *'],
    [{ filter: { branch: 'main' } }, 'only the keys'],
    [{ filter: { 'payload.n': { above: 1 } } }, 'no other is supported'],
    [{ filter: { source: 'x'.repeat(2048) } }, 'at most 2 KB'],
    [{ secret: 'short' }, 'at least 16'],
    [{ secret: 'whsec_this is no base64' }, 'base64'],
  ])('is refused with %j', (fields, reason) => {
    const request = { url: 'https://example.com', events: ['*'], secret: SECRET, ...fields };
    expect(CreateWebhook.safeParse(request).error.issues[0].message).toContain(reason);
  });

  it.each([
    ['https://example.com/hook?key=1', null],
    ['http://example.com', /starts with https:\/\/$/],
    ['example.com', /must be a URL/],
    ['https://kim:word@example.com', /no user name or password/],
    ['https://localhost', /private address/],
  ])('to %s has, on AWS, the problem %s', (url, problem) => {
    const onAws = { allowPlainHttp: false, deployment: { allowedPrivateRanges: [] } };
    expect(urlProblem(onAws, url)).toEqual(problem && expect.stringMatching(problem));
  });
});
