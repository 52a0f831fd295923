// Requests that must be refused. A body is sent as JSON, or as it is if it is a string.
// None of these texts is ever run, and no address here is ever called.

const ORGS = 'POST /orgs';
const PROJECTS = 'POST /projects';
export const JOBS = 'POST /projects/{project_id}/jobs';
const JOB = 'PATCH /jobs/{job_id}';
const PRICES = 'PUT /api/prices';
const SECRETS = 'POST /system/secrets';

export const HALF_A_PAIR = 'a\uD83Dz';
const DEEP = `${'['.repeat(100_000)}${']'.repeat(100_000)}`;

/** What each route accepts, for a case to spoil. With a branch, no repository is looked at. */
const GOOD = {
  [ORGS]: { name: 'New' },
  [PROJECTS]: { org_id: 'org_own', name: 'New', repo_url: 'https://git.invalid/a', branch: 'b' },
  [JOBS]: { description: 'true' },
  [PRICES]: { model: 'own', input_per_million_usd: 1, output_per_million_usd: 2 },
  [SECRETS]: { key: 'KEY', value: 'x' },
};

const nested = (field, value) =>
  field.split('.').reduceRight((inner, name) => ({ [name]: inner }), value);

/** One case for each of the values, put in that field of a good request. */
export const values = (route, field, ...list) =>
  list.map((value) => ({ route, field, body: { ...GOOD[route], ...nested(field, value) } }));

export const bodies = (route, field, ...list) => list.map((body) => ({ route, field, body }));

export const reads = (field, ...paths) => paths.map((path) => ({ route: `GET ${path}`, field }));

export const withStatus = (status, cases) => cases.map((one) => ({ ...one, status }));

const BRANCHES = [
  '--upload-pack=x',
  '-b',
  'a..b',
  'a b',
  'a:refs/heads/b',
  'a\nb',
  'a\0b',
  'a@{1}',
  'a.lock',
  '/a',
  '*',
  HALF_A_PAIR,
  'b'.repeat(201),
  '',
];

const REPO_URLS = [
  '--upload-pack=x',
  'ext::sh -c x',
  'fd::3',
  'ssh://-oProxyCommand=x/a',
  'git@git.invalid:a/$(b).git',
  'git://git.invalid/a',
  'http://git.invalid/a',
  'file:///srv/a.git',
  'FILE:///srv/a.git',
  '/srv/a.git',
  '../a',
  'https://user:token@git.invalid/a',
  'https://-oProxyCommand=x/a',
  'https:///git.invalid/a',
  'https://git.invalid/a?b',
  'https://git.invalid/a\nb',
  `https://git.invalid/${'a'.repeat(2000)}`,
  '',
];

export const BAD_INPUTS = {
  'a body that is no JSON object': [
    ...bodies(JOBS, 'body', '{"description": "x"', "{'description': 'x'}", '', 'null', '[]', '"x"'),
    ...bodies(JOB, 'body', '{"priority": 1,}', '{"priority": NaN}', '{} {}', '7', DEEP),
    ...['text/plain', 'application/x-www-form-urlencoded', 'multipart/form-data', null].map(
      (type) => ({
        ...bodies(JOB, 'body', { phase: 'cancelled' })[0],
        headers: { 'content-type': type },
        status: 415,
      }),
    ),
    ...withStatus(413, bodies(JOBS, 'body', { description: 'x'.repeat(4 * 1024 * 1024) })),
  ],

  'a value that is missing or of the wrong type': [
    ...values(ORGS, 'name', undefined, null, 7, '', ' ', ['a'], 'n'.repeat(201)),
    ...values(ORGS, 'id', 'acme', 'org_a#b', `org_${'a'.repeat(3000)}`),
    ...values(ORGS, 'slug', 'A', '1st', 'a-b', 'a'.repeat(13)),
    ...values(PROJECTS, 'slug', 'abc', 'proj_a', 'a'.repeat(9)),
    ...values(PROJECTS, 'repo_url', undefined, {}),
    ...values(JOBS, 'description', undefined, null, '', ' \n', 7, { text: 'x' }),
    ...values(JOBS, 'priority', '1', -1, 5, 1.5, null, 1e300),
    ...values(JOBS, 'labels', 'a', Array(31).fill('a'), Array(1_000_000).fill(0)),
    ...values(JOBS, 'due_at', 'tomorrow', '2031-02-30', '01/02/2031', '9999-12-31T23:00:00-12:00'),
    ...values(JOBS, 'harness', 'Claude', ''),
    ...values(JOBS, 'harness_options.model', '--yolo', 'a b'),
    ...values(JOBS, 'hints.timeout_seconds', 0, '60', 1e9),
    ...values(JOBS, 'git', 'main', []),
    ...values(JOBS, 'git.land', 'true'),
    ...values(JOB, 'phase', 'canceled', null),
    ...values(JOB, 'close_reason', 'The job is not being cancelled'),
    ...values(SECRETS, 'key', '', '1A', 'A-B', 'A=B', 'K'.repeat(129)),
    ...values(SECRETS, 'value', '', 7, null, 'é'.repeat(32 * 1024 + 1)),
    ...bodies(JOB, 'priority', '{"title": "Would be fine", "priority": 1e999}'),
  ],

  'a NUL or half a surrogate pair': [
    [ORGS, 'name'],
    [PROJECTS, 'name'],
    [JOBS, 'title'],
    [JOBS, 'description'],
    [JOBS, 'assignee'],
    [JOBS, 'env_overrides.NAME'],
    [JOBS, 'git.commit_message'],
    [JOB, 'description'],
    [SECRETS, 'value'],
  ].flatMap(([route, field]) => values(route, field, 'a\0z', HALF_A_PAIR)),

  'a field that does not exist': [
    ...values(JOBS, 'prioritty', 1),
    ...values(JOBS, 'git.brunch', 'a'),
    ...values(JOB, 'id', 'other-00000000'),
    ...values(JOB, 'constructor', { prototype: { polluted: true } }),
    ...bodies(ORGS, '__proto__', '{"name": "New", "__proto__": {"polluted": true}}'),
    ...bodies(JOB, 'hints.__proto__', '{"hints": {"__proto__": {"polluted": true}}}'),
    ...reads('phaze', '/jobs?phaze=done', '/projects/{project_id}/jobs?phaze=done'),
    ...reads('project', '/api/arms?project=a', '/api/status?project=a'),
    ...reads('page', '/orgs?page=2', '/projects?page=2', '/system/secrets?page=2'),
    ...reads('atempt', '/jobs/{job_id}/result?atempt=1'),
  ],

  'a variable that a job may not have': [
    ...['PATH', 'EVE_JOB_ID', 'A=B', '__proto__'].flatMap((name) =>
      values(JOBS, `env_overrides.${name}`, 'x'),
    ),
    ...['secret.GITHUB_TOKEN', 'secret.my-key', 'secrets.KEY', ' secret.KEY '].flatMap((name) =>
      values(JOBS, 'env_overrides.NAME', `\${${name}}`),
    ),
    ...values(JOBS, 'env_overrides', { A: 'x'.repeat(5000), B: 'x'.repeat(5000) }, ['A=1']),
  ],

  'a name that git would misread': [
    ...values(PROJECTS, 'branch', ...BRANCHES, 'HEAD', 'refs/heads/a'),
    ...values('PATCH /projects/{project_id}', 'branch', '--upload-pack=x'),
    ...values(JOBS, 'git.branch', ...BRANCHES, 'HEAD'),
    ...values(JOBS, 'git.ref', ...BRANCHES),
  ],

  'a git policy that contradicts itself': [
    ...bodies(JOB, 'git.ref', { git: { ref_policy: 'explicit' } }),
    ...bodies(JOB, 'git.branch', { git: { land: true, branch: 'a' } }),
    ...bodies(JOB, 'git.commit', { git: { commit: 'never', push: 'required' } }),
  ],

  'a repository that a deployment may not use': [
    ...values(PROJECTS, 'repo_url', ...REPO_URLS),
    ...values('PATCH /projects/{project_id}', 'repo_url', 'ext::sh -c x', 'file:///srv/a.git'),
    ...bodies('POST /projects/ensure', 'repo_url', { ...GOOD[PROJECTS], repo_url: '/srv/a.git' }),
  ],

  'a bad price': [
    ...values(PRICES, 'model', undefined, ' ', 'a\nb', HALF_A_PAIR, 'm'.repeat(201)),
    ...values(PRICES, 'input_per_million_usd', undefined, -1, '1', 1e7),
    ...values(PRICES, 'cache_read_per_million_usd', null),
    ...values(PRICES, 'input', 1),
    ...reads('model', '/api/prices?model='),
    ...bodies('DELETE /api/prices', 'model', undefined),
    ...withStatus(404, bodies('DELETE /api/prices?model=own', 'model', undefined)),
  ],

  'a bad path': [
    ...[
      'a'.repeat(129),
      'a'.repeat(9000),
      'a%00',
      'a%2Fb',
      'a%23b',
      '%E0%A4%A',
      '%ED%A0%BD',
    ].flatMap((id) => [
      ...reads('job_id', `/jobs/${id}`),
      ...reads('project_id', `/projects/${id}/jobs`),
      ...reads('org_id', `/orgs/${id}`),
      ...reads('user_id', `/users/${id}/secrets`),
      ...reads('key', `/system/secrets/${id}`),
    ]),
    ...['0', '-1', '1.0', 'latest', '9'.repeat(400)].flatMap((number) =>
      reads('attempt_num', `/jobs/{job_id}/attempts/${number}/logs`),
    ),
  ],

  'a bad query or cursor': [
    ...reads('limit', ...['0', '201', '-1', '1e2', '', '1&limit=2'].map((n) => `/jobs?limit=${n}`)),
    ...reads('offset', '/orgs?offset=-1', '/orgs?offset=100001'),
    ...reads('phase', '/jobs?phase=Done'),
    ...reads('label', '/jobs?label=%00'),
    ...reads('since', '/jobs?since=yesterday'),
    ...reads('stuck', '/jobs?stuck=perhaps'),
    ...reads('timeout', '/jobs/{job_id}/wait?timeout=-1'),
    ...reads('format', '/jobs/{job_id}/result?format=xml'),
    ...reads('after', '/jobs/{job_id}/attempts/1/logs?after=1e3'),
    ...['x', '', '0:0', '1:-1', `1:${'9'.repeat(30)}`, 'A'.repeat(3000)].flatMap((cursor) =>
      reads('cursor', `/jobs?cursor=${cursor}`, `/jobs/{job_id}/stream?cursor=${cursor}`),
    ),
    {
      ...reads('last-event-id', '/jobs/{job_id}/stream')[0],
      headers: { 'last-event-id': 'seven' },
    },
  ],

  'an id of nothing': withStatus(404, [
    ...reads('org_id', '/orgs/org_no', '/orgs/org_no/secrets', '/jobs?org_id=org_no'),
    ...reads('org_id', '/projects?org_id=org_no'),
    ...values(PROJECTS, 'org_id', 'org_no'),
    ...reads('project_id', '/projects/proj_no', '/projects/no/jobs', '/api/arms?project_id=no'),
    ...bodies('POST /projects/__proto__/jobs', 'project_id', GOOD[JOBS]),
    ...[
      '',
      '/attempts',
      '/result',
      '/wait',
      '/stream',
      '/attempts/1/logs',
      '/attempts/1/stream',
    ].flatMap((rest) => reads('job_id', `/jobs/no-00000000${rest}`)),
    ...reads('attempt', '/jobs/{job_id}/attempts/1/logs'),
  ]),
};

/** Eve has these, and we do not. Each must be called unsupported. */
export const UNSUPPORTED = [
  { route: 'DELETE /orgs/org_own?hard=true', field: 'hard' },
  { route: 'DELETE /projects/{project_id}?hard=true', field: 'hard' },
  ...values('PATCH /orgs/org_own', 'billing_config', { plan: 'large' }),
  ...values(JOBS, 'phase', 'active', 'done'),
  ...values(JOBS, 'harness', 'gemini'),
  ...values(JOBS, 'review_required', 'agent'),
  ...values(JOBS, 'harness_profile', 'fast'),
  ...values(JOBS, 'harness_options.variant', 'plan'),
  ...values(JOBS, 'hints.worker_type', 'gpu'),
  ...values(JOBS, 'hints.supervising', true),
  ...values(JOBS, 'hints.app_apis', ['shop']),
  ...values(JOBS, 'git.ref_policy', 'env'),
  ...values(JOBS, 'git.remote', 'upstream'),
  ...values(JOBS, 'workspace.key', 'shared'),
  ...values(JOBS, 'target', { team: 'ops' }),
  ...values(JOB, 'description', null),
  ...values(JOB, 'execution_mode', 'ephemeral'),
  ...bodies(JOB, 'env_name', `{"env_name": ${DEEP}}`),
];
