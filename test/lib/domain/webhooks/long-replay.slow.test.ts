import { expect, it, vi } from 'vitest';
import { newEvent } from '../../../../lib/domain/events/schema.ts';
import { eventRow, events } from '../../../../lib/domain/events/store.ts';
import { later, MINUTE } from '../../../../lib/domain/time.ts';
import { times } from '../../../functions/observatory/fixtures.ts';
import { soon, useWebhooks } from './fixtures.ts';

const site = useWebhooks();
/** One more than is sent for a tick. */
const COUNT = 201;

it('a replay goes on after a crash, a page for each tick, and sends each event once', async () => {
  const { observatory, events: sender } = site.plane.contexts;
  const facts = {
    project_id: site.project.id,
    type: 'app.old',
    source: 'app',
    status: 'completed',
  };
  const stored = times(COUNT, (index) =>
    newEvent(`evt_${index}`, facts, later(observatory.now(), index - MINUTE)),
  );
  for (const event of stored) await observatory.table.commit([events.put(eventRow(event))]);
  const webhook = await site.subscribe();

  const commit = sender.table.commit.bind(sender.table);
  let batches = 0;
  vi.spyOn(sender.table, 'commit').mockImplementation((writes) =>
    writes.length > 50 && ++batches === 2 ? Promise.reject(new Error('Crashed')) : commit(writes),
  );
  const { replay_id } = await site.api.post(`${webhook.path}/replays`, {});
  const reaches = (expected) =>
    vi.waitFor(
      async () =>
        expect(await site.api.get(`${webhook.path}/replays/${replay_id}`)).toMatchObject(expected),
      { timeout: 100_000, interval: 250 },
    );
  await soon(() =>
    expect(site.plane.errors.splice(0)).toMatchObject([{ error: { message: 'Crashed' } }]),
  );
  await reaches({ status: 'running', requested: COUNT, replayed: 40 });
  await site.tickAfter(MINUTE);
  await reaches({ status: 'running', replayed: 200 });
  await soon(async () => expect(await site.errands()).toMatchObject([{ tries: 0 }]));
  await site.tickAfter(0);
  await reaches({ status: 'completed', replayed: COUNT, failed: 0 });

  const sent = site.receiver.requests.map(({ message }) => message.data.id);
  expect(sent.sort()).toEqual(stored.map(({ id }) => id).sort());
});
