import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { serveGit } from './git-server.ts';
import { ALL_PERMISSIONS, scriptedApp } from './github-app.ts';
import { faultsOfAnswer, faultsOfRequest } from './github-description.ts';
import { scriptedPulls } from './github-pulls.ts';
import { scriptedRepository } from './github-repository.ts';

const DEFAULT_TOKEN = 'ghp_scripted0123456789';

/**
 * A scripted GitHub Enterprise on loopback that has the repository `team/sample`: real git, and the
 * few routes of the API that Cirrata calls. `app` is `true`, or what differs from the usual App.
 * With neither option, it takes a token of its own choice. Every request is held against GitHub's
 * description of its API, and `stop` fails the test if one has not fitted.
 */
export async function startGitHub(repository, { app, token = app ? null : DEFAULT_TOKEN } = {}) {
  let skew = 0;
  const now = () => Date.now() + skew;
  const installed = scriptedApp(app, now);
  const pullRequests = scriptedPulls(repository, () => server.origin);
  const rest = scriptedRepository(repository, pullRequests);
  const requests = [];
  const misfits = [];
  const script = { intercept: null };

  function permissionsOf(bearer) {
    if (token && bearer === token) return ALL_PERMISSIONS;
    return installed.permissionsOf(bearer);
  }

  async function answer(call) {
    const asApp = await installed.answer(call);
    if (asApp) return asApp;
    const permissions = permissionsOf(call.bearer);
    if (!permissions) return [401, { message: 'Bad credentials' }];
    if (call.path === '/') return [200, { current_user_url: `${server.origin}/api/v3/user` }];
    const route = rest.routeFor(call) ?? {
      permission: 'pull_requests',
      answer: () => pullRequests.answer(call),
    };
    const enough = call.method === 'GET' ? ['read', 'write'] : ['write'];
    if (route.permission && !enough.includes(permissions[route.permission])) {
      return [403, { message: 'Resource not accessible by integration' }];
    }
    return route.answer() ?? [404, { message: 'Not Found' }];
  }

  async function checkedAnswer(call) {
    const note = (faults) =>
      misfits.push(...faults.map((fault) => `${call.method} ${call.path}: ${fault}`));
    const faults = faultsOfRequest(call);
    note(faults);
    if (faults.length > 0) return [400, { message: faults.join('; ') }];
    if (server.faults.isDown) return [503, 'Unavailable'];
    const scripted = await script.intercept?.(call);
    if (scripted) return scripted;
    const answered = await answer(call);
    note(faultsOfAnswer(call, ...answered));
    return answered;
  }

  async function api(request, response) {
    const { pathname, searchParams } = new URL(request.url, server.origin);
    const call = {
      method: request.method,
      path: pathname.replace(/^\/api\/v3\/?/, '/'),
      query: Object.fromEntries(searchParams),
      bearer: request.headers.authorization?.replace(/^Bearer /, ''),
      body: JSON.parse((await text(request)) || 'null'),
    };
    requests.push(call);
    const [status, content, headers] = await checkedAnswer(call);
    const isText = typeof content === 'string';
    const type = isText ? 'text/html' : 'application/json; charset=utf-8';
    response.writeHead(status, { 'content-type': type, ...headers });
    response.end(isText ? content : JSON.stringify(content));
  }

  const accepts = (password) => permissionsOf(password)?.contents === 'write';
  const server = await serveGit(repository, { accepts, api });
  return {
    ...server,
    ...rest.state,
    stop() {
      server.stop();
      expect(misfits).toEqual([]);
    },
    /** As a person does. Gives the pull request. */
    openPull: (fields) => pullRequests.open({ title: 'A change', base: 'main', ...fields })[1],
    secrets: {
      GITHUB_BASE_URL: server.origin,
      ...(token && { GITHUB_TOKEN: token }),
      ...installed.secrets,
    },
    /** Every pull request, oldest first. A test may edit one, or close it by its `state`. */
    pulls: pullRequests.all,
    /** Every call to the API, as `{method, path, query, bearer, body}`. */
    requests,
    /** Each is `{token, expires_at, permissions, repositories}`. */
    mintedTokens: installed.mintedTokens,
    expireTokens: installed.expireTokens,
    /** The App's settings, which a test may change at any time. */
    app: installed.settings,
    /** `handler` sees each call first, and may answer it with `[status, content, headers]`. */
    intercept(handler) {
      script.intercept = handler;
    },
    /** Moves its clock, to keep up with a control plane's. */
    advance(milliseconds) {
      skew += milliseconds;
    },
  };
}
