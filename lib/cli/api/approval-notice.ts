import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '../../client/api-client.ts';
import type { Job } from '../../domain/jobs/view.ts';
import { SECOND } from '../../domain/time.ts';
import { tell } from '../terminal/output.ts';
import type { Line } from '../terminal/text.ts';
import { waitingLine } from '../views/approvals.ts';
import { isHeldUp } from '../views/hold-up.ts';
import { stateLine } from '../views/jobs.ts';
import { heldBrains } from '../views/status.ts';
import { readJob } from './jobs.ts';

/** The API holds a request open for much longer than a person would stare at a silent terminal. */
const LOOK_INTERVAL_MS = 3 * SECOND;

/** Says that a job has gone to a person or is held up, once for each time that it happens. */
export class ApprovalNotice {
  readonly #api: ApiClient;
  readonly #jobId: string;
  #toldOf: string | null = null;

  constructor(api: ApiClient, jobId: string) {
    this.#api = api;
    this.#jobId = jobId;
  }

  async look(): Promise<void> {
    const notice = await this.#read();
    if (notice && notice.about !== this.#toldOf) tell(notice.line);
    this.#toldOf = notice?.about ?? null;
  }

  async #read(): Promise<{ about: string; line: Line } | null> {
    const response = await this.#api.api.approvals.$get({ query: { job_id: this.#jobId } });
    const [approval] = (await response.json()).data;
    if (approval) return { about: approval.id, line: waitingLine(approval) };
    const job = await readJob(this.#api, this.#jobId);
    if (isHeldUp(job) && job.waiting_for) {
      return { about: `${job.attempt_count}/${job.waiting_for}`, line: stateLine(job) };
    }
    const line = await whyNotStarted(this.#api, job);
    return line === null ? null : { about: 'start', line };
  }

  during<Answer extends object>(request: Promise<Answer>): Promise<Answer> {
    return lookingDuring(request, () => this.look());
  }
}

/** Looks now and then, for as long as `request` is unanswered. */
export async function lookingDuring<Answer extends object>(
  request: Promise<Answer>,
  look: () => Promise<void>,
): Promise<Answer> {
  for (;;) {
    const answer = await Promise.race([request, sleep(LOOK_INTERVAL_MS, null, { ref: false })]);
    if (answer !== null) return answer;
    await look();
  }
}

/** A job that the brain, a budget or a rate limit keeps from starting is still just `ready`. */
export async function whyNotStarted(api: ApiClient, job: Job): Promise<string | null> {
  if (job.effective_phase !== 'ready') return null;
  const query = { project_id: job.project_id };
  const status = await (await api.api.status.$get({ query })).json();
  const holds = status.projects
    .flatMap((project) => project.holds_on_starting)
    .filter(({ harnesses }) => harnesses.includes(job.harness));
  const reasons = [...heldBrains(status), ...holds.map(({ reason }) => reason)];
  return reasons.length > 0 ? [`${job.id} can't start yet.`, ...reasons].join(' ') : null;
}
