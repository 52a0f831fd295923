import EXAMPLES from '@octokit/webhooks-examples' with { type: 'json' };
import { describe, expect, it, onTestFinished } from 'vitest';
import { Payload } from '../../../../lib/domain/events/requests.ts';
import { OWN_EMAIL } from '../../../../lib/domain/github/marks.ts';
import { readHappening } from '../../../../lib/domain/github/webhook/delivery.ts';
import { factsOf, repositoryNameIn } from '../../../../lib/domain/github/webhook/facts.ts';
import { TAKEN_EVENTS } from '../../../../lib/domain/github/webhook/payloads.ts';
import { newShell } from '../../../support/cli-in-process.ts';
import { step } from '../../../support/flow-shop.ts';
import {
  deliver,
  payloadOf,
  pullOf,
  pushOf,
  signatureOf,
  WEBHOOK_SECRET,
} from '../../../support/git/github-deliveries.ts';
import { addPerson } from '../../../support/people.ts';
import { COMMIT, succeed } from '../../../support/pretend-arm.ts';
import { refused } from '../../../support/workshop.ts';
import { useGitHubShop } from './github-shop.ts';

const openShop = useGitHubShop();
const on = (event, steps = [step('test')]) => ({ trigger: { github: { event } }, steps });
const CI = { pipelines: { ci: on('push') } };
const AGENT = [{ name: 'look', agent: { prompt: 'Look.' } }];
const BY_ARM = { committer: { email: OWN_EMAIL } };

describe("GitHub's own examples", () => {
  /** Read from each payload apart from the code under test. */
  function expectedOf(name, { ref, deleted, head_commit, pull_request, sha, [name]: subject }) {
    if (name === 'push') {
      const ref_branch = ref.startsWith('refs/tags/') ? null : ref.slice('refs/heads/'.length);
      return {
        ref_branch,
        ref_sha: deleted ? null : head_commit.id,
        payload_json: { ref, deleted },
      };
    }
    if (name.startsWith('check_')) return { ref_sha: subject.head_sha };
    if (!pull_request) return { ref_sha: sha ?? null, ref_branch: null };
    const { head, base, number } = pull_request;
    const payload_json = { pull_request: { number, base: { ref: base.ref } } };
    return {
      ref_sha: head.sha,
      ref_branch: head.ref,
      is_foreign: head.repo.id !== base.repo.id,
      payload_json,
    };
  }

  it('each get a 200 and become the right event', async () => {
    const { api, repository, errandsAre } = await openShop();
    // A path may be a clone of any repository, and the examples are of several.
    const project = await api.addProject(repository.path);
    const at = `/projects/${project.id}`;
    await api.post(`${at}/secrets`, { key: 'GITHUB_WEBHOOK_SECRET', value: WEBHOOK_SECRET });
    const taken = EXAMPLES.filter(({ name }) => [...TAKEN_EVENTS, 'ping'].includes(name));
    expect(taken.flatMap(({ examples }) => examples).length).toBeGreaterThan(100);

    for (const { name, examples } of taken) {
      for (const example of examples) {
        const { status, body } = await deliver(api, project, name, example);
        expect(status, JSON.stringify(body)).toBe(200);
        const event = await api.get(`${at}/events/${body.event_id}`);
        expect(event).toMatchObject({ type: `github.${name}`, source: 'github', is_own: false });
        expect(event).toMatchObject(expectedOf(name, example));
        expect([event.actor_id, event.payload_json.action]).toEqual([
          example.sender?.login ?? null,
          example.action,
        ]);
      }
    }
    await errandsAre([]);
  });
});

describe('a delivery', () => {
  it('is checked as in the example that GitHub documents', () => {
    expect(signatureOf('Hello, World!')).toBe(
      'sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17',
    );
  });

  it("is refused in one way for a wrong proof, an unknown project and a secret that is not the project's", async () => {
    const shop = await openShop(CI);
    const push = pushOf('x', COMMIT);
    const signed = (signature) =>
      shop.deliver('push', push, { headers: { 'x-hub-signature-256': signature } });
    const bare = await shop.api.addProject(shop.github.url);
    await shop.api.post(`/orgs/${bare.org_id}/secrets`, {
      key: 'GITHUB_WEBHOOK_SECRET',
      value: WEBHOOK_SECRET,
    });

    const answers = [
      await shop.deliver('push', push, { secret: 'another' }),
      await signed(signatureOf(`${JSON.stringify(push)} `)),
      await signed(undefined),
      await signed('sha256=00'),
      await deliver(shop.api, { id: 'proj_none' }, 'push', push),
      await deliver(shop.api, bare, 'push', push),
      await deliver(shop.api, bare, 'push', push, { secret: '' }),
    ];

    expect(answers[0]).toMatchObject(refused(401, 'cirrata github setup'));
    for (const answer of answers) expect(answer).toEqual(answers[0]);
    expect((await shop.api.get(shop.at('/events'))).data).toEqual([]);
  });

  it('starts one run, be it sent ten times at once, under a new id, or as a form', async () => {
    const shop = await openShop(CI);
    const json = JSON.stringify(pushOf('größe+1', COMMIT), null, 1);
    const headers = { 'x-github-delivery': 'one' };

    const answers = await Promise.all(
      Array.from({ length: 10 }, () => shop.deliver('push', json, { headers })),
    );
    await shop.cycle();
    answers.push(
      await shop.deliver('push', json),
      await shop.deliver('ping', json),
      await shop.deliver('push', `${new URLSearchParams({ payload: json })}`, {
        headers: { 'content-type': 'application/x-www-form-urlencoded' },
      }),
    );
    await shop.cycle();

    const [first, ...others] = answers.filter(({ body }) => !body.is_repeat);
    expect([others, new Set(answers.map(({ body }) => body.event_id)).size]).toEqual([[], 1]);
    expect(await shop.runs()).toMatchObject([{ git_sha: COMMIT, event_id: first.body.event_id }]);
    expect((await shop.event(first.body.event_id)).ref_branch).toBe('größe+1');
    await shop.errandsAre([]);
  });

  it('that is of no use starts nothing, and the answer says why', async () => {
    const shop = await openShop(CI);
    const elsewhere = { ...pushOf('x', COMMIT), repository: { full_name: 'team/other' } };
    const ignored = (text) => ({
      status: 200,
      body: { event_id: null, ignored: expect.stringContaining(text) },
    });

    expect(await shop.deliver('push', elsewhere)).toMatchObject(ignored('team/other'));
    for (const name of ['star', 'constructor'])
      expect(await shop.deliver(name, {})).toMatchObject(ignored(name));
    expect(await shop.deliver('push', '{')).toMatchObject(refused(400, 'must be JSON'));
    expect(await shop.deliver('push', pushOf('x', '--all'))).toMatchObject(refused(400, 'after'));
    expect(await shop.deliver(undefined, {})).toMatchObject(refused(400, 'x-github-event'));
    await shop.send('ping', payloadOf({ zen: 'Keep it simple.' }));
    await shop.send('push', pushOf('x', '0'.repeat(40)));
    await shop.send('push', { ...pushOf('x', COMMIT), ref: 'refs/tags/v1' });
    await shop.cycle();
    expect(await shop.runs()).toEqual([]);
  });

  it("of a push to the project's branch starts the pipeline that it brings", async () => {
    const shop = await openShop();
    const head = shop.repository.commit({ 'a.txt': 'a' });

    await shop.send('push', pushOf('main', head));
    await shop.sync(CI);
    await shop.cycle();

    expect(await shop.runs()).toMatchObject([{ pipeline_name: 'ci', git_sha: head }]);
    await shop.errandsAre([]);
  });

  it('fits an event however long its texts and lists are', () => {
    const grown = (example) =>
      JSON.stringify(example, (key, value) => {
        if (['commits', 'labels'].includes(key))
          return Array(50).fill({ name: '', message: '', author: { name: '', email: '' } });
        if (typeof value !== 'string' || /^[0-9a-f]{40}$/.test(value)) return value;
        return '\0😀\ud800'.repeat(
          ['body', 'message', 'summary', 'text'].includes(key) ? 2000 : 100,
        );
      });
    for (const { name, examples } of EXAMPLES.filter((one) => TAKEN_EVENTS.includes(one.name))) {
      const { payload } = readHappening(name, grown(examples[0]));
      expect(Payload.safeParse(payload).error, name).toBeUndefined();
      expect(JSON.stringify(payload)).not.toContain('\\ud');
    }
  });

  it('has a secret that no job can ask for', async () => {
    const shop = await openShop({ 'x-eve': { requires: { secrets: ['GITHUB_WEBHOOK_SECRET'] } } });
    const env_overrides = { KEY: `\${secret.GITHUB_WEBHOOK_SECRET}` };
    expect(
      await shop.api.request('POST', shop.at('/jobs'), { description: 'x', env_overrides }),
    ).toMatchObject(refused(400, 'never given to a job'));
    await shop.api.addJob(shop.project, 'env');
    const claim = await shop.take();
    await succeed(claim);
    expect(claim.brief.provisions.secrets).toEqual([]);
  });
});

describe('whose doing an event is', () => {
  const facts = (name, payload) =>
    factsOf(readHappening(name, JSON.stringify(payload)), { project: 'main', landing: 'staging' });
  const body = '<!-- cirrata:run run_1 -->\n\nText';

  it.each([
    ["an arm's commit", pushOf('any', COMMIT, BY_ARM), true],
    ["a landing on the project's branch", pushOf('main', COMMIT, BY_ARM), true],
    ['the landing branch catching up', pushOf('staging', COMMIT, { distinct: false }), true],
    ["a person's commit on our branch", pushOf('cirrata/a-1', COMMIT), false],
    ["a person's new branch", pushOf('any', COMMIT, { distinct: false }), false],
    [
      'a squash merge',
      pushOf('main', COMMIT, { author: BY_ARM.committer, message: 'A\n\nCirrata-Job: a-1' }),
      false,
    ],
    ['a merge by fast-forward', pushOf('main', COMMIT, { ...BY_ARM, distinct: false }), false],
  ])('is told for a push of %s', (_, push, is_own) => {
    expect(facts('push', push).is_own).toBe(is_own);
  });

  it.each([
    ['opened', { body }, { is_own: true, is_foreign: false }],
    ['closed', { body }, { is_own: false, is_foreign: false }],
    ['opened', { body: `> ${body}` }, { is_own: false }],
    [
      'opened',
      { body, repo: { full_name: 'stranger/sample' } },
      { is_own: false, is_foreign: true },
    ],
    ['synchronize', { repo: null }, { is_foreign: true }],
  ])('is told for a pull request that is %s with %j', (action, fields, expected) => {
    expect(facts('pull_request', pullOf(action, { sha: COMMIT, ...fields }))).toMatchObject(
      expected,
    );
  });

  it("takes an annotated tag's commit, and not its own object", () => {
    const push = { ...pushOf('x', COMMIT), ref: 'refs/tags/v1', after: 'd'.repeat(40) };
    expect(facts('push', push)).toEqual({ ref_sha: COMMIT });
  });

  it('knows the name of a repository in each kind of address', () => {
    const urls = [
      'https://github.com/a/b.js.git/',
      'git@github.com:a/b.js',
      'ssh://git@host:22/a/b.js.git',
      '/a/b.js',
    ];
    expect(urls.map(repositoryNameIn)).toEqual(['a/b.js', 'a/b.js', 'a/b.js', null]);
  });

  it('lets our own push start scripts and no agent, also on the pull request of a person', async () => {
    const shop = await openShop({
      workflows: { ci: on('push'), mend: on('push', AGENT), review: on('pull_request', AGENT) },
    });
    const byPerson = shop.addBranch('change');
    const raw = shop.repository
      .git('cat-file', 'commit', byPerson)
      .replaceAll('test@example.invalid', OWN_EMAIL);
    shop.repository.commit({ raw });
    const byArm = shop.repository.git('hash-object', '-w', '-t', 'commit', 'raw');

    await shop.send('push', pushOf('change', byArm, BY_ARM));
    await shop.send('pull_request', pullOf('synchronize', { sha: byArm }));
    await shop.send('pull_request', pullOf('synchronize', { sha: byPerson, body }));
    await shop.cycle();

    expect((await shop.runs()).map((run) => [run.pipeline_name, run.git_sha])).toEqual([
      ['ci', byArm],
      ['review', byPerson],
    ]);
    await shop.errandsAre([]);
  });

  it('carries a chain of triggers on through our own push', async () => {
    const shop = await openShop(CI);
    const pushedBy = (job) =>
      shop.send('push', pushOf('x', COMMIT, { ...BY_ARM, message: `Mend\n\nCirrata-Job: ${job}` }));
    await shop.send('push', pushOf('x', COMMIT));
    await shop.cycle();
    const [run] = await shop.runs();
    const { max_depth } = (await shop.api.get('/api/config')).triggers;

    expect((await pushedBy(`${run.job_id}.1`)).depth).toBe(1);
    expect((await pushedBy('unknown')).depth).toBe(max_depth - 1);
    await shop.errandsAre([]);
  });

  it("knows an arm's push under any name, and its checks, and has it checked at the chain's end", async () => {
    const shop = await openShop({ pipelines: { ci: on('push'), review: on('push', AGENT) } });
    await shop.api.patch('/api/config', { triggers: { max_depth: 1 } });
    onTestFinished(() => shop.api.patch('/api/config', { triggers: { max_depth: 3 } }));
    await shop.send('push', pushOf('x', 'a'.repeat(40)));
    await shop.cycle();
    const claim = await shop.take();
    await claim.api.post('/internal/lease/push', {
      push: { branch: 'x', from: null, to: COMMIT },
      result: null,
    });
    await succeed(claim);

    const push = await shop.send('push', pushOf('x', COMMIT));
    const check = await shop.send(
      'check_run',
      payloadOf({ action: 'created', check_run: { head_sha: COMMIT, name: 'test' } }),
    );
    const elsewhere = await shop.send('push', pushOf('y', COMMIT));
    await shop.cycle();

    expect([push, check, elsewhere]).toMatchObject([
      { is_own: true, depth: 1 },
      { depth: 1 },
      { is_own: false, depth: 0 },
    ]);
    expect((await shop.event(push.id)).triggers_evaluated).toMatchObject([
      { matched: true },
      { matched: false },
    ]);
    await shop.errandsAre([]);
  });

  it("takes a pull request between the repository's own branches for a stranger's, unless its author may write", async () => {
    const shop = await openShop({ pipelines: { ci: on('pull_request') } });
    Object.assign(shop.github.access, { hidden: 'write', reader: 'read' });
    const isForeign = async (login, type, author_association, ref = 'change') => {
      const payload = pullOf('opened', { sha: COMMIT, ref });
      Object.assign(payload.pull_request, { user: { login, type }, author_association });
      return (await shop.send('pull_request', payload)).is_foreign;
    };
    expect([
      await isForeign('reader', 'User', 'NONE'),
      await isForeign('dependabot[bot]', 'Bot', 'CONTRIBUTOR'),
    ]).toEqual([true, true]);
    await shop.cycle();
    await shop.cycle();
    await shop.errandsAre([]);
    expect([(await shop.runs()).map(({ status }) => status), shop.github.statuses]).toEqual([
      ['awaiting_approval', 'awaiting_approval'],
      [],
    ]);

    expect([
      await isForeign('member', 'User', 'MEMBER'),
      await isForeign('hidden', 'User', 'NONE'),
      await isForeign('our-app[bot]', 'Bot', 'NONE', 'cirrata/main'),
    ]).toEqual([false, false, false]);
  });
});

describe('cirrata github', () => {
  function cliOf({ api, project }) {
    const { cli } = newShell({ CIRRATA_URL: api.url, CIRRATA_TOKEN: api.token });
    return async (...args) => (await cli(['github', ...args, '--project', project.id])).stdout;
  }

  it('setup makes the secret and the hook, and finds that hook again on a later page', async () => {
    const shop = await openShop({}, { app: true });
    const [cli, { hooks }] = [cliOf(shop), shop.github];
    await shop.api.delete(shop.at('/secrets/GITHUB_WEBHOOK_SECRET'));
    hooks.push(
      ...Array.from({ length: 120 }, (_, id) => ({
        id,
        config: { url: `https://ci.invalid/${id}` },
      })),
    );
    expect(await cli('status')).toMatch(/Secret +not set/);

    const created = await cli('setup');
    const { url, secret } = hooks.at(-1).config;
    expect(await cli('setup', '--public-url', 'https://tunnel.invalid/')).toContain('is updated');

    const path = `/integrations/github/events/${shop.project.id}`;
    expect([created, url]).toEqual([
      `The webhook is created. It delivers to ${url}\n`,
      shop.api.url + path,
    ]);
    expect(hooks.slice(120)).toMatchObject([
      {
        active: true,
        events: TAKEN_EVENTS,
        config: { url: `https://tunnel.invalid${path}`, secret },
      },
    ]);
    expect(shop.github.mintedTokens.at(-1).permissions).toEqual({ repository_hooks: 'write' });
    await shop.send('ping', payloadOf({}), { secret });
    expect(await cli('status')).toMatch(/Secret +set\n.*\nLast delivery +github\.ping/);
  });

  it('setup says what to enter where the credential may not, and only to who may see the secret', async () => {
    const shop = await openShop(
      {},
      { app: { permissions: { contents: 'write', pull_requests: 'write' } } },
    );

    const printed = await cliOf(shop)('setup');

    for (const text of [
      '"Read and write" for Webhooks',
      WEBHOOK_SECRET,
      shop.project.id,
      'check_run',
    ])
      expect(printed).toContain(text);
    const member = await addPerson(shop.api, { id: shop.project.org_id }, 'member');
    expect((await member.request('POST', shop.at('/github/setup'))).status).toBe(403);
    expect(
      await shop.api.request('POST', shop.at('/github/setup'), { public_url: 'ftp://x' }),
    ).toMatchObject(refused(400, 'public_url'));
  });

  it("test starts the runs of a push to the project's branch, which report nothing to GitHub", async () => {
    const shop = await openShop(CI);
    const cli = cliOf(shop);

    const { event_id } = JSON.parse(await cli('test', '--json'));
    await shop.cycle();

    expect(await shop.runs()).toMatchObject([
      { event_id, git_sha: shop.repository.git('rev-parse', 'main') },
    ]);
    await shop.errandsAre([]);
    expect(shop.github.statuses).toEqual([]);
    expect(await cli('status')).toContain('none of late');
  });
});
