import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect, vi } from 'vitest';
import { resendDueErrands } from '../../../../lib/domain/errands/resend.ts';
import { errands } from '../../../../lib/domain/errands/store.ts';
import { addBareProject } from '../../../functions/observatory/fixtures.ts';
import { NO_RATE_LIMITS, startControlPlane } from '../../../support/control-plane.ts';
import { startReceiver } from '../../../support/webhook-receiver.ts';

export const SECRET = 'a secret of some length';

/** The function that the manual gives to receivers. */
export async function documentedCheck() {
  const page = readFileSync(new URL('../../../../docs/webhooks.md', import.meta.url), 'utf8');
  const [, sample] = /```js\n(.*?)```/s.exec(page);
  return (await import(`data:text/javascript,${encodeURIComponent(sample)}`)).isAuthentic;
}

/** Deliveries take milliseconds, and a test waits for many in a row. */
export const soon = (check) => vi.waitFor(check, { timeout: 100_000, interval: 15 });

/** One control plane for a test file, and a new org, project and receiver for each test. */
export function useWebhooks() {
  const site = {
    async subscribe(fields = {}, place = `/projects/${site.project.id}`) {
      const request = { url: site.receiver.url, events: ['app.*'], secret: SECRET, ...fields };
      const webhook = await site.api.post(`${place}/webhooks`, request);
      return { ...webhook, path: `/orgs/${webhook.org_id}/webhooks/${webhook.id}` };
    },

    /** Has the brain deal with each, too. Gives their ids. */
    async emit(events, project = site.project) {
      const ids = [];
      for (const fields of events) {
        const event = { type: 'app.thing', source: 'app', ...fields };
        ids.push((await site.api.post(`/projects/${project.id}/events`, event)).id);
        site.plane.advance(1);
      }
      await site.plane.cycle(project);
      return ids;
    },

    /** Waits until the log, oldest first, looks like this. */
    logged: (webhook, expected) =>
      soon(async () => {
        const { data } = await site.api.get(`${webhook.path}/deliveries`);
        expect(data.toReversed()).toMatchObject(expected);
        return data.toReversed();
      }),

    errands: () => site.plane.contexts.tick.table.list(errands, {}, { index: 'gsi1' }),

    async tickAfter(milliseconds) {
      site.plane.advance(milliseconds);
      await resendDueErrands(site.plane.contexts.tick);
    },
  };

  beforeAll(async () => {
    site.plane = await startControlPlane({ settings: NO_RATE_LIMITS });
    site.api = site.plane.api;
  });
  beforeEach(async () => {
    site.project = await addBareProject(site.api);
    site.org = `/orgs/${site.project.org_id}`;
    site.receiver = await startReceiver();
  });
  afterEach(async () => {
    vi.restoreAllMocks();
    // Or a later test's clock would have its retries sent to a port that is no longer ours.
    await site.api.delete(site.org);
    await site.receiver.stop();
    expect(site.plane.errors.splice(0)).toEqual([]);
  });
  afterAll(() => site.plane.stop());
  return site;
}
