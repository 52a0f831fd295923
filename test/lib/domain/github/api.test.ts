import { describe, expect, it, onTestFinished } from 'vitest';
import { ask } from '../../../../lib/domain/github/api.ts';
import { startGitHub } from '../../../support/git/github.ts';
import { faultsOfAnswer, faultsOfRequest } from '../../../support/git/github-description.ts';

it.each([
  [429, { 'retry-after': '90' }, '2030-01-01T00:01:30.000Z'],
  [
    403,
    { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1893459600' },
    '2030-01-01T01:00:00.000Z',
  ],
  [503, { 'x-ratelimit-remaining': '9', 'x-ratelimit-reset': '1893459600' }, undefined],
  [429, { 'retry-after': 'soon' }, undefined],
])('a %i with %j puts the next call off until %s', async (status, headers, time) => {
  const github = await startGitHub(null);
  onTestFinished(github.stop);
  github.intercept(() => [status, { message: 'No' }, headers]);
  const { signal } = new AbortController();
  const caller = {
    apiUrl: `${github.origin}/api/v3`,
    bearer: 'x',
    privateRanges: ['127.0.0.0/8'],
    signal,
  };

  const error = await ask(caller, 'GET /').catch((thrown) => thrown);

  expect([github.requests.length, error.notBefore('2030-01-01T00:00:00.000Z')]).toEqual([1, time]);
});

describe('the scripted GitHub', () => {
  const statuses = {
    method: 'POST',
    path: '/repos/a/b/statuses/c',
    query: {},
    body: { state: 'error' },
  };
  const hooks = { method: 'GET', path: '/repos/a/b/hooks', query: { page: '2' }, body: null };

  it.each([
    [{ ...statuses, method: 'PUT' }, 'no such operation'],
    [{ ...statuses, body: { state: 'cancelled' } }, 'allowed values'],
    [{ ...statuses, body: { state: 'error', name: 'x' } }, 'body.name is unknown'],
    [{ ...statuses, body: null }, 'body is missing'],
    [{ ...hooks, query: { limit: '2' } }, 'limit is unknown'],
    [{ ...hooks, path: '/repos/a/b/hooks/first', query: {} }, 'hook_id must be integer'],
  ])("finds what GitHub's description does not allow (%#)", (call, fault) => {
    expect([statuses, hooks].flatMap(faultsOfRequest)).toEqual([]);
    expect(faultsOfRequest(call).join()).toContain(fault);
  });

  it('finds a field in its own answer that GitHub would not send', () => {
    expect(faultsOfAnswer(hooks, 200, [{ id: 1, link: 'x' }])).toEqual(['answer.link is unknown']);
  });
});
