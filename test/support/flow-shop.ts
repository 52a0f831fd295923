import { resultBlock } from '../../lib/domain/attempts/result-block.ts';
import { fail, succeed } from './pretend-arm.ts';
import { useWorkshop } from './workshop.ts';

export const step = (name, ...depends_on) => ({ name, run: `echo ${name}`, depends_on });

/** A workshop whose project has pipelines and workflows. */
export function useFlowShop() {
  const shop = useWorkshop();
  const at = (rest) => `/projects/${shop.project.id}${rest}`;
  return Object.assign(shop, {
    at,
    define: (manifest) => shop.api.post(at('/manifest'), { yaml: JSON.stringify(manifest) }),
    definePipeline: (ci, more = {}) => shop.define({ pipelines: { ci }, ...more }),
    start: async (fields = {}, name = 'ci') =>
      (await shop.api.post(at(`/pipelines/${name}/runs`), { git_sha: 'HEAD', ...fields })).run,
    steer: (run, verb, body = {}) => shop.api.post(`/pipeline-runs/${run.id}/${verb}`, body),
    detail: (run) => shop.api.get(`/pipeline-runs/${run.id}`),
    runs: async () => (await shop.api.get(at('/runs'))).data.toReversed(),
    emit: (type, fields = {}) => shop.api.post(at('/events'), { type, source: 'app', ...fields }),
    events: async (type) => (await shop.api.get(at(`/events?type=${type}`))).data.toReversed(),

    /** After a cycle: the run's status, and then each step's. */
    async statuses(run) {
      await shop.cycle();
      const detail = await shop.detail(run);
      return [detail.run.status, ...detail.steps.map(({ status }) => status)];
    },

    /** Runs the next step to its end, and gives its brief. */
    async pass(outputs = undefined) {
      const claim = await shop.take();
      await succeed(claim, outputs && resultBlock(outputs));
      return claim.brief;
    },
    failNext: async () => fail(await shop.take()),
  });
}
