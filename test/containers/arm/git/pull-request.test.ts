import { fromMarkdown } from 'mdast-util-from-markdown';
import { gfmFromMarkdown } from 'mdast-util-gfm';
import { gfm } from 'micromark-extension-gfm';
import { describe, expect, it, onTestFinished } from 'vitest';
import { keepPullRequest } from '../../../../containers/arm/git/pull-request.ts';
import { serveRepository } from '../../../support/git/git-server.ts';
import { startGitHub } from '../../../support/git/github.ts';
import { createRepository } from '../../../support/repository.ts';

const TOKEN = 'ghp_pulls';
const commitOf = (subject, jobId = 'shop-0a1b2c3d') => ({ id: 'c'.repeat(40), subject, jobId });
const FIRST = commitOf('Add a flag');
const SECOND = commitOf('Mend the importer', null);

/** A repository on a scripted GitHub whose landing branch is one commit ahead. */
async function landed(branch = 'cirrata/main') {
  const repository = createRepository();
  repository.git('switch', '--quiet', '--create', branch);
  repository.commit({ 'work.txt': 'done' });
  repository.git('switch', '--quiet', 'main');
  const github = await startGitHub(repository, { token: TOKEN });
  onTestFinished(github.stop);
  const keep = (commits = [FIRST], { source, ...landing } = {}) =>
    keepPullRequest(
      {
        repo_url: github.url,
        credential: { key: TOKEN, baseUrl: github.origin },
        private_ranges: ['127.0.0.0/8'],
        ...source,
      },
      { branch, into: 'main', commits, signal: new AbortController().signal, ...landing },
    );
  const writes = () => github.requests.filter(({ method }) => method !== 'GET');
  return { repository, github, keep, writes };
}

describe('the pull request', () => {
  it('is not asked for at an address that the rules refuse', async () => {
    const { github, keep } = await landed();
    const { problem } = await keep([FIRST], { source: { private_ranges: [] } });
    expect(problem).toContain('127.0.0.1 is a private address');
    expect(github.requests).toEqual([]);
  });

  it.each(['cirrata/main', 'größe/a+b&c#1'])(
    'from %s is opened once, then updated',
    async (branch) => {
      const { github, keep, writes } = await landed(branch);

      const url = `${github.origin}/team/sample/pull/1`;
      expect(await keep([FIRST])).toEqual({ url });
      expect(await keep([FIRST, SECOND])).toEqual({ url });

      expect(github.pulls).toMatchObject([{ head: { ref: branch }, base: { ref: 'main' } }]);
      expect(github.pulls[0].body).toContain(
        `- ${FIRST.id} \`Add a flag\` (\`shop-0a1b2c3d\`)\n- ${SECOND.id} \`Mend the importer\`\n`,
      );
      expect(writes().map(({ method }) => method)).toEqual(['POST', 'PATCH']);
    },
  );

  it('is not written to if nothing changed, even after an edit in the browser', async () => {
    const { github, keep, writes } = await landed();
    await keep();
    await keep();
    github.pulls[0].body = `Looks fine.\n\n${github.pulls[0].body}`.replaceAll('\n', '\r\n');
    await keep();

    expect(writes()).toHaveLength(1);
  });

  it("is not confused with another branch's", async () => {
    const { repository, github, keep } = await landed();
    repository.git('branch', 'feature', 'cirrata/main');
    await keep([SECOND], { branch: 'feature' });

    expect(await keep()).toEqual({ url: github.pulls[1].html_url });
  });

  it('is shared by two callers that both found none', async () => {
    const { github, keep, writes } = await landed();
    const bothAreOpening = Promise.withResolvers();
    github.intercept(({ method }) => {
      if (writes().length === 2) bothAreOpening.resolve();
      return method === 'POST' ? bothAreOpening.promise : null;
    });

    const kept = await Promise.all([keep(), keep()]);

    expect(github.pulls).toHaveLength(1);
    expect(kept).toEqual([{ url: github.pulls[0].html_url }, { url: github.pulls[0].html_url }]);
  });

  it('is followed by a new one once it is closed', async () => {
    const { github, keep } = await landed();
    await keep();
    github.pulls[0].state = 'closed';

    expect(await keep([SECOND])).toEqual({ url: `${github.origin}/team/sample/pull/2` });
    expect(github.pulls[0].body).not.toContain(SECOND.subject);
  });
});

describe("a pull request's body", () => {
  it("changes only between its marks, and never with a person's title", async () => {
    const { github, keep } = await landed();
    await keep([FIRST]);
    const [pull] = github.pulls;
    Object.assign(pull, { title: 'Release 2', body: `Before $&\r\n${pull.body}\r\nAfter` });

    await keep([SECOND]);

    expect(pull.title).toBe('Release 2');
    expect(pull.body).toMatch(/^Before \$&\r\n<!--.*Mend the importer.*-->\r\nAfter$/s);
    expect(pull.body).not.toContain(FIRST.subject);
  });

  it.each([
    ['both marks', () => 'Mine'],
    ['the first mark', (body) => `${body.replace(/<!-- cirrata:start.*/, '')}\nMine`],
    ['the last mark', (body) => body.replace('<!-- cirrata:end -->', 'Mine')],
    ['everything', () => null],
  ])('loses no text after a person has deleted %s', async (_, edit) => {
    const { github, keep } = await landed();
    await keep();
    const [pull] = github.pulls;
    const edited = edit(pull.body);
    pull.body = edited;

    await keep([FIRST, SECOND]);
    await keep([SECOND]);

    expect(pull.body.startsWith(edited ?? '<!--')).toBe(true);
    expect(pull.body.split(SECOND.subject)).toHaveLength(2);
  });

  it("stays within GitHub's limit beside a person's text, and says what is left out", async () => {
    const { github, keep } = await landed();
    const commits = Array.from({ length: 3000 }, () => commitOf('🐙'.repeat(1000)));
    expect(await keep(commits)).toHaveProperty('url');
    const [pull] = github.pulls;
    pull.body = 'x'.repeat(60_000);

    expect(await keep(commits)).toHaveProperty('url');
    const listed = pull.body.split(FIRST.id).length - 1;
    expect(pull.body).toContain(`- and ${3000 - listed} more`);

    pull.body = 'x'.repeat(65_500);
    expect((await keep(commits)).problem).toContain('shorten it');
  });

  it.each([
    'Thanks @octocat and @team/all',
    'Closes #1, fixes GH-2, resolves https://git.invalid/team/sample/issues/3',
    '` <img src=x> `` [link](https://a.invalid) `',
    'one\n\n# two\r- [ ] three\u2028four \\',
    '<!-- cirrata:end --> after',
    '',
  ])('holds the subject %j as text alone', async (subject) => {
    const { github, keep, writes } = await landed();
    await keep([commitOf(subject, subject)]);
    await keep([commitOf(subject, subject)]);

    const { body } = github.pulls[0];
    const tree = fromMarkdown(body, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] });
    expect(tree.children.map(({ type }) => type)).toEqual(['html', 'paragraph', 'list', 'html']);
    const code = { type: 'inlineCode' };
    const line = [{ value: `${FIRST.id} ` }, code, { value: ' (' }, code, { value: ')' }];
    expect(tree.children[2].children).toMatchObject([{ children: [{ children: line }] }]);
    expect(body).not.toMatch(/@\w|#\d|GH-\d|issues\/\d|<img/);
    expect(writes()).toHaveLength(1);
  });
});

describe('there is no pull request to keep', () => {
  it('without a credential for the host, a second branch or a commit', async () => {
    const { repository, github, keep } = await landed();
    const elsewhere = { key: TOKEN, baseUrl: `${github.origin}/elsewhere` };

    expect(await keep([FIRST], { source: { credential: null } })).toBeNull();
    expect(await keep([FIRST], { source: { credential: elsewhere } })).toBeNull();
    expect(await keep([FIRST], { source: { repo_url: repository.path } })).toBeNull();
    expect(await keep([FIRST], { into: 'cirrata/main' })).toBeNull();
    expect(await keep([])).toBeNull();
    expect(github.requests).toEqual([]);
  });

  it('if the branch has been merged in the meantime', async () => {
    const { repository, keep } = await landed();
    repository.git('merge', '--quiet', 'cirrata/main');

    expect(await keep()).toBeNull();
  });

  it.each([
    [404, { message: 'Not Found' }],
    [410, { error: 'API V3 is no longer supported' }],
    [200, '<h1>Welcome</h1>'],
    [302, ''],
  ])("on a host that answers %i at its API's root", async (...answer) => {
    const { github, keep } = await landed();
    github.intercept(() => answer);

    expect(await keep()).toBeNull();
    expect(github.requests).toHaveLength(1);
  });

  it('on a plain git server', async () => {
    const { repository, keep } = await landed();
    const server = await serveRepository(repository, TOKEN);
    onTestFinished(server.stop);
    const source = { repo_url: server.url, credential: { key: TOKEN, baseUrl: server.origin } };

    expect(await keep([FIRST], { source })).toBeNull();
  });
});

describe('what goes wrong at GitHub', () => {
  it.each([
    ['GET', [401, { message: 'Bad credentials' }], 'set a valid GITHUB_TOKEN'],
    ['POST', [403, { message: 'Resource not accessible' }], '"Read and write" for Pull requests'],
    ['POST', [403, { message: 'Slow down' }, { 'retry-after': '60' }], 'tries again'],
    ['GET', [301, {}, { location: '/api/v3/repositories/1/pulls' }], 'project update --repo'],
    ['GET', [502, '<h1>Bad\ngateway</h1>'], 'tries again'],
    ['POST', [201, { surprise: true }], 'cannot be read'],
  ])('is one sentence with a remedy: %s answered with %j', async (method, answer, remedy) => {
    const { github, keep } = await landed();
    github.intercept((call) => (call.method === method && call.path !== '/' ? answer : null));

    const { problem } = await keep();

    expect(problem).toContain(remedy);
    expect(problem).toMatch(/^The pull request on team\/sample [^\n]+\.$/);
    expect(problem).not.toContain(TOKEN);
  });

  it('is told for a missing branch, a refused update and a host that is gone', async () => {
    const { github, keep } = await landed();
    expect((await keep([FIRST], { into: 'trunk' })).problem).toContain('both branches');

    await keep();
    github.intercept(({ method }) => (method === 'PATCH' ? [403, { message: 'No' }] : null));
    expect((await keep([SECOND])).problem).toContain('403 No');

    github.stop();
    expect((await keep()).problem).toContain('is not available');
  });

  it("does not hide the caller's own abort", async () => {
    const { github, keep } = await landed();
    const lease = new AbortController();
    github.intercept(() => lease.abort(new Error('The lease is lost')));

    await expect(keep([FIRST], { signal: lease.signal })).rejects.toThrow('The lease is lost');
  });
});
