import { expect } from 'vitest';
import { eventually } from '../../../support/http-api.ts';
import { startReceiver } from '../../../support/webhook-receiver.ts';
import { fillPath } from '../fixtures.ts';

export async function tourWebhooks({ plane, values, visit, read }) {
  const receiver = await startReceiver();
  const request = { url: receiver.url, events: ['app.never'], secret: 'a secret for the tour' };
  try {
    for (const all of ['/orgs/{org_id}/webhooks', '/projects/{project_id}/webhooks']) {
      const one = `${all}/{wh_id}`;
      values.wh_id = (await visit(`POST ${all}`, request)).id;
      await visit(`POST ${one}/test`);
      await eventually(async () => {
        const { data } = await plane.api.get(fillPath(`${one}/deliveries`, values));
        expect(data).toMatchObject([{ status: 'delivered' }]);
      });
      await visit(`PATCH ${one}/enable`);
      await visit(`POST ${one}/replays`, { dry_run: true });
      values.replay_id = (await visit(`POST ${one}/replays`, {})).replay_id;
      await read(all, one, `${one}/deliveries`, `${one}/replays/{replay_id}`);
      await visit(`DELETE ${one}`);

      await read(one, `${one}/deliveries`);
      for (const gone of [`POST ${one}/test`, `PATCH ${one}/enable`, `DELETE ${one}`]) {
        await visit(gone);
      }
    }
  } finally {
    await receiver.stop();
  }
}
