const PULLS = '/repos/team/sample/pulls';
const LONGEST_BODY = 65_536;

const invalid = (error) => [
  422,
  { message: 'Validation Failed', errors: [{ resource: 'PullRequest', code: 'custom', ...error }] },
];

/** The pull requests of the scripted GitHub, held against the branches of a real repository. */
export function scriptedPulls(repository, origin) {
  const pulls = [];

  /** Like GitHub, it ignores a `head` that names no owner. */
  const list = ({ state = 'open', head, base }) =>
    pulls.filter(
      (pull) =>
        [pull.state, 'all'].includes(state) &&
        (!head?.includes(':') || pull.head.label === head) &&
        (!base || pull.base.ref === base),
    );

  /** With the commits that its branches are at now, unless a test has given it a fork's. */
  function shown(pull) {
    const side = (branch) => ({
      sha: branch.sha ?? repository.git('rev-parse', branch.ref),
      repo: { full_name: 'team/sample' },
      ...branch,
    });
    return { ...pull, head: side(pull.head), base: side(pull.base) };
  }

  const having = (sha) =>
    pulls
      .map(shown)
      .filter(({ head, base }) =>
        repository.git('rev-list', `${base.sha}..${head.sha}`).includes(sha),
      );

  function open({ title, body = null, head, base, ...rest }) {
    const label = `team:${head}`;
    for (const [field, branch] of Object.entries({ base, head })) {
      if (!repository.branches().includes(branch)) return invalid({ field, code: 'invalid' });
    }
    if (list({ head: label, base }).length > 0) {
      return invalid({ message: `A pull request already exists for ${label}.` });
    }
    if (repository.git('rev-list', '--count', `${base}..${head}`) === '0') {
      return invalid({ message: `No commits between ${base} and ${head}` });
    }
    const number = pulls.length + 1;
    const html_url = `${origin()}/team/sample/pull/${number}`;
    const branches = { head: { ref: head, label }, base: { ref: base } };
    pulls.push({ number, html_url, state: 'open', title, body, ...rest, ...branches });
    return [201, pulls.at(-1)];
  }

  /** Null for a route that it does not have. */
  function answer({ method, path, query, body }) {
    if ([...(body?.body ?? '')].length > LONGEST_BODY) {
      return invalid({ message: `body is too long (maximum is ${LONGEST_BODY} characters)` });
    }
    if (path === PULLS && method === 'GET') return [200, list(query)];
    if (path === PULLS && method === 'POST') return open(body);
    const pull = pulls.find(({ number }) => path === `${PULLS}/${number}`);
    if (pull && method === 'GET') return [200, shown(pull)];
    return pull && method === 'PATCH' ? [200, Object.assign(pull, body)] : null;
  }

  return { all: pulls, answer, having, open };
}
