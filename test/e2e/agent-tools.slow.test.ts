import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { call, startAgentFleet } from '../support/agent-fleet.ts';
import { createGate } from '../support/gate.ts';
import { eventually } from '../support/http-api.ts';
import { LANDING, PLAN, reaches } from '../support/plan-project.ts';

let fleet;
let cirrata;

beforeAll(async () => {
  fleet = await startAgentFleet(2);
  cirrata = fleet.cirrata;
});

afterAll(() => fleet.stop());

describe.each(['claude', 'codex'])('the real %s CLI', (harness) => {
  it('reports, claims, files a bug and completes through the MCP tools', async () => {
    const plan = await fleet.project(harness);
    const job = await fleet.give(plan, [
      call('claim_file', { paths: ['docs/'], reason: 'Rewriting them' }),
      call('list_claims'),
      call('release_claim', { paths: ['docs'] }),
      call('claim_file', { paths: ['../outside'], reason: 'Curious' }),
      call('submit_status_report', { summary: 'Halfway' }),
      call('report_discovery', { text: 'The cache is never cleared' }),
      call('share_note', { text: 'The flag is called quiet' }),
      call('report_dependency', { text: 'It needs a newer parser' }),
      call('report_bug', { title: 'Crash on empty input', description: 'See the importer.' }),
      call('get_full_briefing'),
      call('complete_task', { summary: 'All of it is done' }),
    ]);

    const result = await cirrata.resultOf(job);

    expect(result.resultJson).toEqual({ eve: { status: 'success', summary: 'All of it is done' } });
    expect(job.results[1]).toContain('docs/**: you (Rewriting them)');
    expect(job.results[2]).toContain('Released: docs/**');
    expect(job.results[3]).toContain('inside the repository');
    expect(job.results[9]).toMatch(/You are the developer.*called quiet.*never cleared/s);
    const { data } = await cirrata.get(`/api/activity?actor=${job.id}`);
    expect(data.map(({ type }) => type)).toEqual([
      'bug',
      'dependency',
      'note',
      'discovery',
      'status_report',
      'claim',
    ]);
    expect((await cirrata.jobsOf(plan.project))[1]).toMatchObject({
      issue_type: 'bug',
      phase: 'backlog',
    });
  });

  it('asks a person, is parked, and goes on with the answer in the same conversation', async () => {
    const plan = await fleet.project(harness);
    const ask = call('request_approval', { question: 'May I drop the old table?' });
    const job = await fleet.give(plan, ['touch before', ask, 'cp before after']);
    const { approval_id } = await reaches(cirrata, job, { parked_for: 'approval' });
    expect(await plan.approvals()).toMatchObject([
      { kind: 'question', details: 'May I drop the old table?' },
    ]);

    await cirrata.post(`/api/approvals/${approval_id}/reject`, { reason: 'Keep it for a week' });

    expect(await cirrata.resultOf(job)).toMatchObject({ status: 'succeeded', attemptNumber: 2 });
    expect(job.results).toHaveLength(3);
    expect(job.prompts.at(-1)).toContain('rejected your request. Keep it for a week');
    expect(plan.repository.files(LANDING)).toEqual(expect.arrayContaining(['before', 'after']));
  });
});

describe('an agent', () => {
  it('hands work to a child, which its claims do not block, and gets the result', async () => {
    const plan = await fleet.project('claude');
    const child = fleet.script(
      [{ write: 'docs/child.md', content: 'From the child\n' }],
      'I wrote the page.',
    );
    const parent = await fleet.give(plan, [
      call('claim_file', { paths: ['docs/**'], reason: 'Planning them' }),
      call('create_child_job', {
        title: 'A page',
        description: child.text,
        classification: 'documentation',
      }),
      call('wait_for_children'),
      'cp docs/child.md docs/parent.md',
    ]);

    await cirrata.resultOf(parent);

    expect(child.prompts.join()).toContain('You are the writer');
    expect(parent.prompts.at(-1)).toContain(`${parent.id}.1 is done. I wrote the page.`);
    expect(plan.repository.read(LANDING, 'docs/parent.md')).toBe('From the child\n');
  });

  it('is told when a change to a file that it watches lands', async () => {
    const plan = await fleet.project('claude');
    const gate = createGate();
    const watcher = await fleet.give(plan, [call('watch_file', { paths: ['api/**'] }), gate.wait]);
    await eventually(() => expect(watcher.results).toHaveLength(1));
    const other = await plan.land('mkdir api; touch api/routes unwatched');
    await cirrata.resultOf(other);

    gate.open();

    await cirrata.resultOf(watcher);
    expect(fleet.model.requests().at(-1).body).toContain(
      `${other.id} has landed a change to api/routes, which`,
    );
  });

  it("is briefed with its item's place in the plan, and with what the item before it left", async () => {
    const first = fleet.script(['touch schema'], 'The table is called users.');
    const second = fleet.script([]);
    const text = `## Phase 1: Storage\n- [ ] 1.1 Store\n  - ${first.text}\n- [ ] 1.2 Test (classification: qa)\n  - ${second.text}\n`;
    const plan = await fleet.project('claude', { verify: 'test -e schema' }, { [PLAN]: text });

    expect((await plan.settled()).map(({ close_reason }) => close_reason)).toEqual([null, null]);

    expect(second.prompts.join()).toMatch(
      /line 4, under Phase 1: Storage.*You are the tester.*test -e schema.*is done. The table is called users/s,
    );
  });

  it('is sent back with the output of a failed verify, and keeps its work', async () => {
    const plan = await fleet.project('claude', {
      verify: 'test -e tests || ! echo "No tests found"',
    });
    const mend = ({ prompts }) =>
      prompts.at(-1).includes('No tests found') && prompts.at(-1).includes('not landed')
        ? 'cp code tests'
        : null;
    const job = await fleet.give(plan, ['touch code', mend]);

    expect(await cirrata.resultOf(job)).toMatchObject({ status: 'succeeded', attemptNumber: 2 });
    expect(plan.repository.files(LANDING)).toEqual(expect.arrayContaining(['code', 'tests']));
  });
});
