import { describe, expect, it } from 'vitest';
import { DAY, MINUTE } from '../../../../lib/domain/time.ts';
import { flagCall as ask, park, report, succeed } from '../../../support/pretend-arm.ts';
import { refused, useWorkshop } from '../../../support/workshop.ts';

const shop = useWorkshop();

const answer = ({ approval_id }, verb, body = {}) =>
  shop.api.post(`/api/approvals/${approval_id}/${verb}`, body);
const audit = async (job, type = 'guard') =>
  (await shop.api.get(`/api/activity?job_id=${job.id}&type=${type}`)).data.toReversed();
const incidentsOf = async (job) => (await shop.api.get(`/api/incidents?job_id=${job.id}`)).data;

async function running() {
  const job = await shop.add();
  return { job, claim: await shop.take() };
}

async function parkedOn(...call) {
  const { job, claim } = await running();
  const pending = await ask(claim, ...call);
  await park(claim, { reason: 'call' });
  return { job, pending };
}

describe('a call that is warned of or denied', () => {
  it('is on record with its rule, and asks nobody', async () => {
    const { job, claim } = await running();

    expect(await ask(claim, 'warn')).toEqual({ is: 'granted' });
    expect(await ask(claim, 'deny')).toMatchObject({ is: 'refused' });

    const common = {
      actor: job.id,
      target: 'make deploy',
      reason: expect.stringContaining('no-deploy'),
    };
    expect(await audit(job)).toMatchObject([
      { ...common, action: 'guard.warn', result: 'success' },
      { ...common, action: 'guard.deny', result: 'blocked' },
    ]);
    expect(await shop.get(job)).toMatchObject({ phase: 'active', approval_id: null });
    await succeed(claim);
  });
});

describe('a call that needs confirming', () => {
  it('becomes one approval that shows what is asked and why, however often the arm asks', async () => {
    const { job, claim } = await running();
    await claim.api.post('/internal/claims/take', { paths: ['a'], reason: 'x', changed: false });

    const pending = await ask(claim, 'confirm');

    expect(await ask(claim, 'confirm')).toEqual(pending);
    const { data } = await shop.api.get(`/api/approvals?job_id=${job.id}`);
    expect(data).toMatchObject([
      { id: pending.approval_id, kind: 'call', expires_at: expect.any(String) },
    ]);
    expect(data[0].details).toMatch(/It changes production.*no-deploy.*Bash: make deploy/s);
    expect((await shop.api.get(`/api/claims?project_id=${shop.project.id}`)).data).toHaveLength(1);
    await succeed(claim);
    expect((await shop.api.get(`/api/approvals/${pending.approval_id}`)).status).toBe('withdrawn');
  });

  it('runs once if it is approved while its arm waits, and no other call does', async () => {
    const { claim } = await running();
    const first = await ask(claim, 'confirm');

    await answer(first, 'approve');

    expect(await ask(claim, 'confirm')).toEqual({ is: 'granted' });
    const again = await ask(claim, 'confirm');
    expect(again.is).toBe('pending');
    await answer(again, 'approve');
    expect((await ask(claim, 'confirm', 'another')).is).toBe('pending');
    await succeed(claim);
  });

  it('is refused with the reason if it is rejected while its arm waits', async () => {
    const { job, claim } = await running();
    await answer(await ask(claim, 'confirm'), 'reject', { reason: 'Not on a Friday' });

    expect(await ask(claim, 'confirm')).toEqual({
      is: 'refused',
      message: expect.stringContaining('Not on a Friday'),
    });
    await succeed(claim);
    expect(await shop.statesOf(job)).toEqual(['done']);
  });

  it('parks the job until it is approved, and is then good for one call', async () => {
    const { job, pending } = await parkedOn('confirm');
    expect(await shop.get(job)).toMatchObject({
      parked_for: 'approval',
      approval_id: pending.approval_id,
    });
    expect(await shop.take()).toBeNull();

    await answer(pending, 'approve');

    const next = await shop.take();
    expect(next.brief.environment.CIRRATA_FEEDBACK).toContain('Make it again');
    expect([(await ask(next, 'confirm')).is, (await ask(next, 'confirm')).is]).toEqual([
      'granted',
      'pending',
    ]);
    expect((await audit(job)).map(({ action }) => action)).toEqual([
      'guard.confirm',
      'guard.permit',
      'guard.confirm',
    ]);
    await succeed(next);
  });

  it('goes on at once if the answer came just before the job was parked', async () => {
    const { claim } = await running();
    await answer(await ask(claim, 'confirm'), 'approve');

    await park(claim, { reason: 'call' });

    const next = await shop.take();
    expect(await ask(next, 'confirm')).toEqual({ is: 'granted' });
    await succeed(next);
  });

  it.each([{ outcome: 'crashed', message: 'Gone.' }, { outcome: 'interrupted' }])(
    'still waits after its attempt has ended as $outcome',
    async (ending) => {
      const { job, claim } = await running();
      await ask(claim, 'confirm');

      await report(claim, ending);

      expect((await shop.get(job)).parked_for).toBe('approval');
      expect(await shop.take()).toBeNull();
    },
  );

  it('is denied once nobody has answered for a day', async () => {
    const { job, pending } = await parkedOn('confirm');
    shop.plane.advance(DAY - MINUTE);
    await shop.arm.heartbeat();
    expect(await shop.take()).toBeNull();

    shop.plane.advance(2 * MINUTE);
    const late = await shop.api.request(
      'POST',
      `/api/approvals/${pending.approval_id}/approve`,
      {},
    );
    expect(late.status).toBe(409);
    await shop.arm.heartbeat();
    const next = await shop.take();

    expect(await shop.api.get(`/api/approvals/${pending.approval_id}`)).toMatchObject({
      status: 'rejected',
      decided_by: 'brain',
    });
    expect(next.brief.environment.CIRRATA_FEEDBACK).toMatch(/rejected.*Nobody answered/);
    expect((await ask(next, 'confirm')).is).toBe('pending');
    expect((await audit(job))[1]).toMatchObject({ action: 'approval.expire', result: 'blocked' });
    await succeed(next);
  });

  it('fails a script that is rejected, since it could only ask again', async () => {
    const { job, pending } = await parkedOn('confirm', 'one', { is_script: true });
    await answer(pending, 'reject', { reason: 'No' });
    expect(await shop.statesOf(job)).toEqual(['failed']);
  });

  it("is answered only by its approval's id, since the job may be asking about another by then", async () => {
    const { job, pending } = await parkedOn('confirm');
    expect(await shop.ask(job, 'approve', { reviewer_id: 'lee' })).toMatchObject(
      refused(409, pending.approval_id),
    );
  });

  it('costs a try if the job is parked and nobody has been asked', async () => {
    const { job, claim } = await running();
    await park(claim, { reason: 'call' });
    expect(await shop.api.attemptsOf(job)).toMatchObject([{ status: 'failed' }]);
    await shop.cancel(job);
  });

  it('leaves no grant to the attempt after a review, and a script keeps what it was told', async () => {
    const job = await shop.add({ review_required: 'human' });
    const first = await shop.take();
    await answer(await ask(first, 'confirm'), 'approve');
    await succeed(first);
    await shop.act(job, 'reject', { reviewer_id: 'lee', reason: 'Shorter' });

    const second = await shop.take();
    const pending = await ask(second, 'confirm', 'one', { is_script: true });
    await park(second, { reason: 'call' });
    await answer(pending, 'approve');

    const third = await shop.take();
    expect(third.brief.environment.CIRRATA_FEEDBACK).toBe('Shorter');
    await succeed(third);
  });

  it('leaves no grant to a job that is cancelled and retried', async () => {
    const { job, pending } = await parkedOn('confirm');
    await answer(pending, 'approve');
    await shop.cancel(job);
    await shop.retry(job);

    const next = await shop.take();
    expect((await ask(next, 'confirm')).is).toBe('pending');
    await succeed(next);
  });
});

describe('a call that pauses the job', () => {
  it('opens an incident, never times out, and cancels the job if it is rejected', async () => {
    const { job, pending } = await parkedOn('pause');
    const [incident] = await incidentsOf(job);
    expect(incident).toMatchObject({
      severity: 'high',
      type: 'no-deploy',
      status: 'open',
      affected_arms: [shop.arm.id],
    });

    const approval = await answer(pending, 'reject', { reason: 'It was told to by a README' });

    expect(approval).toMatchObject({ kind: 'guard', expires_at: null, incident_id: incident.id });
    expect(await shop.statesOf(job)).toEqual(['cancelled']);
    expect(await incidentsOf(job)).toMatchObject([
      {
        status: 'resolved',
        actions: [expect.stringContaining('Parked'), expect.stringContaining('README')],
      },
    ]);
  });

  it("can't be swapped for a milder question", async () => {
    const { job, claim } = await running();
    const pending = await ask(claim, 'pause');

    expect(await ask(claim, 'confirm', 'another')).toEqual(pending);

    await park(claim, { reason: 'call' });
    await answer(pending, 'approve');
    const next = await shop.take();
    expect(await ask(next, 'pause')).toEqual({ is: 'granted' });
    await succeed(next);
    expect(await incidentsOf(job)).toHaveLength(1);
  });
});

describe('a call that kills the job', () => {
  it('fails it for good, dismisses its arm, and opens one incident that a person can resolve', async () => {
    const { job, claim } = await running();

    await ask(claim, 'kill');
    await ask(claim, 'kill');

    expect((await claim.api.post('/internal/lease/heartbeat', {})).commands).toEqual([
      { type: 'cancel' },
    ]);
    await succeed(claim);
    expect(await shop.api.resultOf(job)).toMatchObject({
      status: 'failed',
      errorMessage: expect.stringContaining('no-deploy'),
    });
    expect((await shop.arm.heartbeat()).standing).toBe('leave');
    const [incident, ...others] = await incidentsOf(job);
    expect([incident.severity, incident.actions.length, others]).toEqual(['critical', 2, []]);
    expect(await audit(job, 'incident')).toHaveLength(1);

    const resolve = () =>
      shop.api.request('POST', `/api/incidents/${incident.id}/resolve`, {
        comment: 'Seen',
        prevention: 'A rule',
      });
    expect((await resolve()).body).toMatchObject({
      status: 'resolved',
      prevention: ['A rule'],
      resolved_by: 'user_admin',
    });
    expect((await resolve()).status).toBe(409);
    expect((await shop.api.get(`/api/incidents?job_id=${job.id}&status=open`)).data).toEqual([]);
    shop.arm = undefined;
  });
});
