import type { ApiClient } from '../../client/api-client.ts';
import { type RunDetail, StepLine } from '../../domain/runs/view.ts';
import { tell } from '../terminal/output.ts';
import { holdUpsOf } from '../views/runs.ts';
import { lookingDuring } from './approval-notice.ts';
import { eventsIn } from './job-stream.ts';

export async function readRun(api: ApiClient, runId: string): Promise<RunDetail> {
  return (await api['pipeline-runs'][':runId'].$get({ param: { runId }, query: {} })).json();
}

/** Hands over each line once, says what the run waits for, and returns when it, or the step, has ended. */
export async function followRun(
  api: ApiClient,
  { runId, step }: { runId: string; step?: string },
  onLine: (line: StepLine) => void,
): Promise<RunDetail> {
  const route = api['pipeline-runs'][':runId'];
  let told: string[] = [];
  const look = async (): Promise<void> => {
    const holdUps = holdUpsOf(await readRun(api, runId));
    tell(...holdUps.filter((line) => !told.includes(line)));
    told = holdUps;
  };
  for (let cursor: string | undefined; ; ) {
    const asked = { query: { cursor }, header: {} };
    const request = step
      ? route.steps[':name'].stream.$get({ ...asked, param: { runId, name: step } })
      : route.stream.$get({ ...asked, param: { runId } });
    const response: Pick<Response, 'text'> = await lookingDuring(request, look);
    for (const { event, id, data } of eventsIn(await response.text())) {
      if (event !== 'log') return await readRun(api, runId);
      onLine(StepLine.parse(JSON.parse(data)));
      cursor = id ?? cursor;
    }
  }
}
