import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createGate } from '../support/gate.ts';
import { eventually } from '../support/http-api.ts';
import { LANDING, MANIFEST, PLAN, phasesOf, reaches, startPlan } from '../support/plan-project.ts';
import { planOf, scriptManifest } from '../support/repository.ts';
import { startCirrata } from '../support/running-cirrata.ts';

const INBOX = '.project/inbox.md';

let cirrata;
beforeAll(async () => {
  cirrata = await startCirrata({ arms: 3 });
});
afterAll(() => cirrata.stop());

const start = (...args) => startPlan(cirrata, ...args);

describe('a plan', () => {
  it('lands each open item once, verified and ticked, and leaves the working tree alone', async () => {
    const plan = `# Plan\n\n- [x] touch before\n${planOf('touch a', 'touch b', 'touch c')}`;
    const { repository, settled } = await start(plan, { verify: 'echo checked' });
    const main = repository.git('rev-parse', 'main');
    writeFileSync(join(repository.path, 'draft.txt'), 'Mine');

    const jobs = await settled();

    expect(phasesOf(jobs)).toEqual(['done', 'done', 'done']);
    expect(repository.jobsOn(LANDING).sort()).toEqual(jobs.map(({ id }) => id).sort());
    expect(repository.files(LANDING)).toEqual([MANIFEST, PLAN, 'a', 'b', 'c']);
    expect(repository.read(LANDING, PLAN)).toBe(plan.replaceAll('[ ]', '[x]'));
    for (const job of jobs) await cirrata.hasLogged(job, 'checked');
    expect(repository.git('rev-parse', 'HEAD')).toBe(main);
    expect(repository.git('status', '--porcelain')).toBe('?? draft.txt');
    expect(readFileSync(join(repository.path, PLAN), 'utf8')).toBe(plan);
    expect(await cirrata.settled(await cirrata.addProject(repository.path))).toEqual([]);
  });

  it('saved as UTF-16 with CRLF keeps every byte but the box', async () => {
    const encode = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
    const { repository, settled } = await start(encode('# Plän\r\n\r\n- [ ] touch é\r\n'));

    await settled();

    expect(repository.bytes(LANDING, PLAN)).toEqual(encode('# Plän\r\n\r\n- [x] touch é\r\n'));
    expect(repository.files(LANDING)).toContain('é');
  });

  it('waits, and says where, while the manifest is broken', async () => {
    const broken = { [MANIFEST]: 'x-cirrata:\n  verfy: npm test\n' };
    const { repository, project, settled, sync } = await start(planOf('touch a'), {}, broken);
    expect(await settled()).toEqual([]);
    expect((await cirrata.statusOf(project)).notices[0]).toMatch(/line 2: x-cirrata\.verfy/);

    repository.commit({ [MANIFEST]: scriptManifest() });
    await sync();

    expect(phasesOf(await settled())).toEqual(['done']);
  });

  it('has the default hints of its own head, whose flows outlast a broken manifest', async () => {
    const manifest = `x-eve:
  defaults: { harness: script, hints: { timeout_seconds: 600 }, git: { branch: other } }
pipelines: { ci: { steps: [{ run: make }] } }
`;
    const files = { [MANIFEST]: Buffer.from(`\ufeff${manifest}`, 'utf16le') };
    const { repository, project, settled, sync } = await start(planOf('touch a'), {}, files);
    const [{ id }] = await settled();
    const { phase, hints, git } = await cirrata.get(`/jobs/${id}`);
    expect([phase, hints, git.branch]).toEqual(['done', { timeout_seconds: 600 }, undefined]);

    repository.commit({ [MANIFEST]: manifest.replace('run: make', 'name: idle') });
    await sync();

    const problem = expect.stringContaining('line 3: pipelines.ci.steps.0: says nothing to do');
    expect((await cirrata.statusOf(project)).notices).toEqual([
      problem,
      'The last good manifest stays in force.',
    ]);
    expect(await cirrata.get(`/projects/${project.id}/manifest`)).toMatchObject({
      yaml: manifest,
      pipelines: ['ci'],
      head_problem: problem,
    });
  });

  it('runs phases in order, each on the work of the last, with the jobs that end them', async () => {
    const plan = [
      '## Phase 1',
      '- [ ] Parent',
      '  - [ ] cp a b (after: touch a)',
      '  - [ ] touch a',
      '## Phase 2',
      '- [ ] cp checked c',
    ].join('\n');
    const phase_end = { verification: 'ls b && date +%N >> checked' };
    const { repository, settled } = await start(plan, { phase_end });

    const jobs = await settled();

    const titles = repository.jobsOn(LANDING).map((id) => jobs.find((job) => job.id === id).title);
    expect(titles).toEqual([
      'touch a',
      'cp a b',
      'Verify Phase 1',
      'cp checked c',
      'Verify Phase 2',
    ]);
    expect(repository.read(LANDING, PLAN)).toBe(plan.replaceAll('[ ]', '[x]'));
  });

  it('ends later phases when an item fails, and goes on once it is ticked by hand', async () => {
    const plan = `## Phase 1\n${planOf('false', 'true')}## Phase 2\n${planOf('touch b')}`;
    const { repository, settled, sync } = await start(plan);
    expect(phasesOf(await settled()).sort()).toEqual(['done', 'failed', 'upstream_failed']);

    repository.commit({ [PLAN]: plan.replace('[ ] false', '[x] false') });
    await sync();

    expect(phasesOf(await settled()).sort()).toEqual(['done', 'done', 'failed']);
    expect(repository.files(LANDING)).toContain('b');
  });
});

describe('when a person edits the plan', () => {
  it("only a new item runs, on top of the person's commit", async () => {
    const done = 'echo "one line for the record" >> a';
    const { repository, settled, sync } = await start(planOf(done));
    await settled();
    const reworded = done.replace('the record', 'the whole record');

    repository.commit({ [PLAN]: planOf('cp theirs b', reworded), theirs: 'Theirs\n' });
    await sync();

    expect(phasesOf(await settled())).toEqual(['done', 'done']);
    expect(repository.read(LANDING, 'a')).toBe('one line for the record\n');
    expect(repository.read(LANDING, 'b')).toBe('Theirs\n');
    expect(repository.read(LANDING, PLAN)).toBe(`- [x] cp theirs b\n- [x] ${reworded}\n`);
  });

  it('unstarted jobs follow: reworded, ticked, deleted or removed, and the order holds', async () => {
    const gate = createGate();
    const items = [`${gate.wait}; touch a`, 'touch b', 'touch c', 'touch d', 'cp a e'];
    const plan = planOf(...items.map((item, index) => `1.${index + 1} ${item}`));
    const { repository, settled, sync, jobs } = await start(plan);
    const before = await jobs();
    const jobOf = (index) => before.find(({ description }) => description === items[index]);

    const edited = plan.replace('[ ] 1.2', '[x] 1.2').replace('- [ ] 1.3 touch c\n', '');
    repository.commit({ [PLAN]: edited.replace('cp a e', 'cp a renamed') });
    await sync();
    await cirrata.post(`/api/tasks/${jobOf(3).id}/remove-from-plan`);
    await reaches(cirrata, jobOf(4), { waiting_for: jobOf(0).id, description: 'cp a renamed' });
    gate.open();

    expect(phasesOf(await settled()).sort()).toEqual([
      'cancelled',
      'cancelled',
      'cancelled',
      'done',
      'done',
    ]);
    expect(repository.files(LANDING)).toEqual([MANIFEST, PLAN, 'a', 'renamed']);
    expect(repository.read(LANDING, PLAN)).toBe(
      `- [x] 1.1 ${items[0]}\n- [x] 1.2 touch b\n- [x] 1.5 cp a renamed\n`,
    );
  });

  it('a running job whose item is deleted is not resumed once it is cut short', async () => {
    const gate = createGate();
    const { project, repository, sync, jobs } = await start(planOf(gate.wait));
    const [job] = await jobs();
    await cirrata.hasLogged(job, 'waiting');
    repository.commit({ [PLAN]: '' });
    await sync();

    await cirrata.post(`/api/brain/stop?project_id=${project.id}`);

    await reaches(cirrata, job, { close_reason: expect.stringContaining('no longer open') });
  });

  it('a conflict with the landing branch goes to a person, and new items wait', async () => {
    const first = 'echo ours > file';
    const { repository, settled, sync, approvals } = await start(
      planOf(first),
      {},
      { file: 'old\n' },
    );
    await settled();

    repository.commit({ file: 'theirs\n', [PLAN]: planOf(first, 'touch b') });
    expect(await sync()).toHaveLength(1);
    const [approval] = await approvals();
    expect(approval).toMatchObject({
      kind: 'merge',
      details: expect.stringContaining('conflict in file'),
    });
    repository.git('merge', '--quiet', '--strategy=ours', LANDING);
    await cirrata.post(`/api/approvals/${approval.id}/approve`, {});

    expect(phasesOf(await settled())).toEqual(['done', 'done']);
    await eventually(async () => expect(await approvals()).toEqual([]));
  });
});

describe('other files', () => {
  it('a plan that the manifest lists runs, and one that is only found waits in the backlog', async () => {
    const files = { 'specs/1/tasks.md': planOf('touch a'), 'docs/old.plan.md': planOf('touch b') };
    const plans = ['specs/**/tasks.md'];
    const { repository, settled, sync } = await start('', { plans }, files);
    expect(phasesOf(await settled()).sort()).toEqual(['backlog', 'done']);
    expect(repository.read(LANDING, 'specs/1/tasks.md')).toBe('- [x] touch a\n');

    repository.commit({ [MANIFEST]: scriptManifest({ plans: [...plans, 'docs/*.plan.md'] }) });
    await sync();

    expect(phasesOf(await settled())).toEqual(['done', 'done']);
  });

  it('the inbox becomes jobs, says what it drops, and loses only the lines that were taken', async () => {
    const inbox = '# Inbox\n\nJot things down here.\n\n- [ ] touch first\n- [ ] Touch first!\n';
    const { repository, project, settled, sync } = await start('', {}, { [INBOX]: inbox });
    const [job] = await settled();
    const { notices } = await cirrata.statusOf(project);
    expect(notices).toContainEqual(expect.stringMatching(`line 6: .* duplicate of ${job.id}`));

    repository.commit({ [INBOX]: inbox.replace('- [ ] Touch first!', '- [ ] touch second') });
    await sync();

    expect(phasesOf(await settled())).toEqual(['done', 'done']);
    expect(repository.files(LANDING)).toEqual(expect.arrayContaining(['first', 'second']));
    expect(repository.read(LANDING, INBOX)).toBe('# Inbox\n\nJot things down here.\n\n');
  });
});
