const ROOT = '/repos/team/sample';
const NOT_FOUND = [404, { message: 'Not Found' }];
const DEFAULT_PAGE_SIZE = 30;
const LARGEST_PAGE_SIZE = 100;

function paged(items, { path, query }) {
  const size = Math.min(Number(query.per_page ?? DEFAULT_PAGE_SIZE), LARGEST_PAGE_SIZE);
  const page = Number(query.page ?? 1);
  const link = `<https://github.invalid${path}?per_page=${size}&page=${page + 1}>; rel="next"`;
  return [
    200,
    items.slice((page - 1) * size, page * size),
    page * size < items.length ? { link } : {},
  ];
}

/** All of the scripted GitHub's repository but its pull requests. A test may read and edit `state`. */
export function scriptedRepository(repository, pulls) {
  const state = {
    hooks: [],
    /** Every one that was posted, oldest first, with its `sha`. */
    statuses: [],
    /** By the number of an issue or a pull request. */
    comments: {},
    /** By the id of a review. */
    reviewComments: {},
    /** Each collaborator's permission, by login. */
    access: {},
  };
  const commentsOn = (number) => {
    state.comments[number] ??= [];
    return state.comments[number];
  };
  const added = (list, item) => {
    list.push({ id: list.length + 1, ...item });
    return [201, list.at(-1)];
  };
  const toComment = (number) =>
    pulls.all.some((pull) => pull.number === Number(number)) ? 'pull_requests' : 'issues';

  /** Each has the permission that it needs, and its answer. */
  const routes = {
    'GET /hooks': ['repository_hooks', (call) => paged(state.hooks, call)],
    'POST /hooks': ['repository_hooks', ({ body }) => added(state.hooks, body)],
    'PATCH /hooks/(\\d+)': [
      'repository_hooks',
      ({ body }, id) => [
        200,
        Object.assign(
          state.hooks.find((hook) => hook.id === Number(id)),
          body,
        ),
      ],
    ],
    'POST /statuses/(\\w+)': [
      'statuses',
      ({ body }, sha) => {
        state.statuses.push({ sha, ...body });
        return [201, body];
      },
    ],
    'GET /collaborators/([^/]+)/permission': [
      null,
      (_, login) => (state.access[login] ? [200, { permission: state.access[login] }] : NOT_FOUND),
    ],
    'GET /branches/([^/]+)': [
      'contents',
      (_, name) => (repository.branches().includes(name) ? [200, { name }] : NOT_FOUND),
    ],
    'GET /git/commits/(\\w+)': [
      'contents',
      (_, sha) => [
        200,
        { sha, committer: { email: repository.git('log', '-1', '--format=%ce', sha) } },
      ],
    ],
    'GET /commits/(\\w+)/pulls': ['pull_requests', (call, sha) => paged(pulls.having(sha), call)],
    'GET /pulls/\\d+/reviews/(\\d+)/comments': [
      'pull_requests',
      (call, id) => paged(state.reviewComments[id] ?? [], call),
    ],
    'GET /issues/(\\d+)/comments': [toComment, (call, number) => paged(commentsOn(number), call)],
    'POST /issues/(\\d+)/comments': [
      toComment,
      ({ body }, number) => added(commentsOn(number), body),
    ],
  };

  /** Null for a route that it does not have. */
  function routeFor(call) {
    const target = `${call.method} ${call.path.replace(ROOT, '')}`;
    for (const [pattern, [needed, answer]] of Object.entries(routes)) {
      const match = new RegExp(`^${pattern}$`).exec(target);
      if (!match) continue;
      const value = decodeURIComponent(match[1] ?? '');
      const permission = typeof needed === 'function' ? needed(value) : needed;
      return { permission, answer: () => answer(call, value) };
    }
    return null;
  }

  return { state, routeFor };
}
