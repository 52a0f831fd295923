import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { cronRows } from '../../../../lib/domain/cron/store.ts';
import { hearCronTick, publishDueTicks } from '../../../../lib/domain/cron/ticks.ts';
import { DAY, HOUR, later, SECOND } from '../../../../lib/domain/time.ts';
import { addBareProject, refusal } from '../../../functions/observatory/fixtures.ts';
import { startControlPlane } from '../../../support/control-plane.ts';

const SUCCEEDS = { name: 'one', action: { type: 'notify', message: 'Done' } };
const FAILS = { name: 'one', action: { type: 'deploy' } };
const WAITS = { ...SUCCEEDS, approval: 'required' };

let plane;
let project;
let at;

beforeAll(async () => {
  plane = await startControlPlane();
});
beforeEach(async () => {
  project = await addBareProject(plane.api);
  at = `/projects/${project.id}`;
});
afterEach(async () => {
  vi.restoreAllMocks();
  await plane.api.delete(at);
  expect(plane.errors.splice(0)).toEqual([]);
});
afterAll(() => plane.stop());

const now = () => plane.contexts.tick.now();
const goTo = (time) => plane.advance(Date.parse(time) - Date.parse(now()));
const trigger = async () => (await plane.api.get(`${at}/cron`)).data[0];
const steer = (verb) => plane.api.post(`${at}/cron/pipeline/job/${verb}`);
const eventsOf = async (type) =>
  (await plane.api.get(`${at}/events?type=${type}`)).data.toReversed();
const runs = async () => (await plane.api.get(`${at}/pipelines/job/runs`)).data.toReversed();
const hear = (scheduled_at) =>
  hearCronTick(plane.contexts.events, {
    project_id: project.id,
    kind: 'pipeline',
    name: 'job',
    scheduled_at,
  });

function schedule(cron, step = SUCCEEDS) {
  const job = { ...(cron && { trigger: { cron } }), steps: [step] };
  return plane.api.post(`${at}/manifest`, { yaml: JSON.stringify({ pipelines: { job } }) });
}

/** Fires the tick twice at once, and has the brain start the run that is due, if any. */
async function tick() {
  await Promise.all([1, 2].map(() => publishDueTicks(plane.contexts.tick)));
  const isMovedOn = async () =>
    expect(((await trigger()).next_run_at ?? 'paused') > now()).toBe(true);
  await vi.waitFor(isMovedOn, { timeout: 100_000, interval: 15 });
  await plane.cycle(project);
}

/** Takes its run as far as it goes. */
async function nextTick() {
  goTo((await trigger()).next_run_at);
  await tick();
  await plane.cycle(project);
  return await trigger();
}

describe('a cron trigger', () => {
  it('for nine in Vienna runs once a day at nine, through both clock changes', async () => {
    const year = new Date().getUTCFullYear() + 1;
    const format = { timeZone: 'Europe/Vienna', dateStyle: 'short', timeStyle: 'short' };
    const inVienna = (time) => new Date(time).toLocaleString('sv-SE', format);
    const expected = [];
    for (const month of ['03', '10']) {
      const lastDay = new Date(`${year}-${month}-31`);
      const saturday = later(lastDay.toISOString(), -(lastDay.getUTCDay() + 1) * DAY);
      goTo(saturday);
      await schedule({ schedule: '0 9 * * *', timezone: 'Europe/Vienna' });
      await steer('resume');
      for (const day of [0, 1, 2].map((days) => later(saturday, days * DAY))) {
        // Nine is at 7 UTC in summer, and at 8 in winter.
        for (const hour of [7, 8]) {
          goTo(later(day, hour * HOUR + SECOND));
          await tick();
        }
        expected.push(`${day.slice(0, 10)} 09:00`);
      }
      await steer('pause');
    }
    expect((await runs()).map(({ created_at }) => inVienna(created_at))).toEqual(expected);
  });

  it('takes no tick that is early, for another time, or heard before', async () => {
    await schedule({ schedule: '@yearly' });
    const due = (await trigger()).next_run_at;
    await hear(due);
    goTo(due);
    await hear(later(due, -HOUR));
    expect(await eventsOf('cron.tick')).toEqual([]);
    await Promise.all([1, 2, 3, 4].map(() => hear(due)));
    await hear(due);
    const payload_json = {
      pipeline: 'job',
      schedule: '@yearly',
      timezone: 'UTC',
      scheduled_at: due,
    };
    expect(await eventsOf('cron.tick')).toMatchObject([{ source: 'cron', payload_json }]);
  });

  it('sends a lost tick again, and makes up one run for an outage', async () => {
    await schedule({ schedule: '@hourly' });
    const due = (await trigger()).next_run_at;
    goTo(due);
    const publish = vi.spyOn(plane.contexts.tick.bus, 'publish').mockResolvedValueOnce([]);
    await publishDueTicks(plane.contexts.tick);
    expect(publish).toHaveBeenCalledOnce();
    plane.advance(5 * HOUR);
    await tick();
    await tick();
    expect(await runs()).toHaveLength(1);
    expect((await trigger()).next_run_at).toBe(later(due, 6 * HOUR));
  });

  it('moves on if it is made anew for a time that has had its tick', async () => {
    await schedule({ schedule: '@hourly' });
    const due = (await trigger()).next_run_at;
    await nextTick();
    goTo(later(due, -HOUR / 2));
    await schedule({ schedule: '0 * * * *' });
    expect((await nextTick()).next_run_at).toBe(later(due, HOUR));
    expect(await runs()).toHaveLength(1);
  });

  it('skips a tick while its last run is going, and says so', async () => {
    await schedule({ schedule: '@hourly' }, WAITS);
    const { last_run } = await nextTick();
    const { last_event_id } = await nextTick();
    expect((await plane.api.get(`${at}/events/${last_event_id}`)).triggers_evaluated).toMatchObject(
      [{ matched: false, reason: `Its last run, ${last_run.id}, is still going.` }],
    );
    await plane.api.post(`/pipeline-runs/${last_run.id}/cancel`);
    await plane.cycle(project);
    expect(await nextTick()).toMatchObject({ failures: 0 });
    expect(await runs()).toHaveLength(2);
  });

  it('is paused, with a notice, by three failures in a row', async () => {
    const runOf = async (step) => {
      await schedule({ schedule: '@hourly' }, step);
      return await nextTick();
    };
    expect((await runOf(FAILS)).failures).toBe(1);
    expect((await runOf(SUCCEEDS)).failures).toBe(0);
    await runOf(FAILS);
    const { last_run } = await runOf(FAILS);
    await plane.api.post(`/pipeline-runs/${last_run.id}/retry`);
    await plane.cycle(project);
    expect(await trigger()).toMatchObject({
      failures: 2,
      paused: false,
      last_run: { status: 'failed' },
    });

    const third = await runOf(FAILS);
    expect(third).toMatchObject({ failures: 3, paused: true, next_run_at: null });
    const payload_json = { pipeline: 'job', run_id: third.last_run.id };
    expect(await eventsOf('system.cron.paused')).toMatchObject([{ payload_json }]);
    const log = await plane.api.get(`/api/activity?project_id=${project.id}&type=notification`);
    expect(log.data[0]).toMatchObject({ action: 'cron.paused', reason: third.pause_reason });

    plane.advance(DAY);
    const resumed = await steer('resume');
    expect(resumed).toMatchObject({ failures: 0, paused: false });
    expect(resumed.next_run_at > now()).toBe(true);
  });

  it("is paused at once if its run can't be made, and the status says so", async () => {
    const job = {
      trigger: { cron: '@hourly' },
      inputs: { who: { required: true } },
      steps: [SUCCEEDS],
    };
    await plane.api.post(`${at}/manifest`, { yaml: JSON.stringify({ pipelines: { job } }) });
    expect(await nextTick()).toMatchObject({
      paused: true,
      pause_reason: expect.stringContaining('inputs.who'),
    });
    expect(await eventsOf('system.cron.paused')).toHaveLength(1);
    expect((await plane.api.statusOf(project)).notices).toEqual([
      expect.stringContaining('job is paused'),
    ]);
  });

  it('starts no run for a tick that came just before it was paused', async () => {
    await schedule({ schedule: '@hourly' });
    const due = (await trigger()).next_run_at;
    goTo(due);
    await hear(due);
    await steer('pause');
    await plane.cycle(project);
    expect(await eventsOf('cron.tick')).toMatchObject([
      { triggers_evaluated: [{ matched: false, reason: expect.stringContaining('is paused') }] },
    ]);
  });

  it('keeps its state until its schedule changes, and goes with the trigger', async () => {
    await schedule({ schedule: '@daily' });
    await steer('pause');
    await schedule({ schedule: '@daily' }, FAILS);
    expect(await trigger()).toMatchObject({ paused: true });
    await schedule({ schedule: '@daily', timezone: 'Asia/Kolkata' });
    expect(await trigger()).toMatchObject({
      paused: false,
      next_run_at: expect.stringContaining('T18:30'),
    });
    await schedule(null);
    expect(await trigger()).toBeUndefined();
    expect(await plane.api.request('POST', `${at}/cron/pipeline/job/pause`)).toMatchObject(
      refusal(404, 'name'),
    );
  });

  it('goes with its project, even if it is written while that is deleted', async () => {
    const { table } = plane.contexts.observatory;
    const rows = () => table.list(cronRows, { project_id: project.id });
    await schedule({ schedule: '@hourly' });
    const [row] = await rows();
    await plane.api.delete(at);
    expect(await rows()).toEqual([]);

    await table.commit([cronRows.put(row)]);
    goTo(row.due_at);
    await hear(row.due_at);
    expect(await rows()).toEqual([]);
  });
});
