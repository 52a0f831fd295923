import { decideApproval } from '../../../lib/domain/approvals/operations.ts';
import { killArm, pauseArm, resumeArm } from '../../../lib/domain/arms/control.ts';
import { recoverArm } from '../../../lib/domain/arms/recover.ts';
import { spawnArm } from '../../../lib/domain/arms/spawn.ts';
import { retry } from '../../../lib/domain/attempts/again.ts';
import { updateProjectBudget } from '../../../lib/domain/budgets/operations.ts';
import { addDependency } from '../../../lib/domain/graph/dependencies.ts';
import { newWait } from '../../../lib/domain/graph/schema.ts';
import { callerAsAuthor } from '../../../lib/domain/jobs/author.ts';
import { createJob } from '../../../lib/domain/jobs/create.ts';
import { isClosed } from '../../../lib/domain/jobs/phases.ts';
import { CreateJob } from '../../../lib/domain/jobs/requests.ts';
import { updateJob } from '../../../lib/domain/jobs/update.ts';
import { DEFAULT_SETTINGS } from '../../../lib/domain/manifest/schema.ts';
import { startRun } from '../../../lib/domain/runs/start.ts';
import { cancelRun, retryRun } from '../../../lib/domain/runs/steer.ts';
import { setMode } from '../../../lib/domain/steering/brain.ts';
import { pauseJob, promptJob, resumeJob } from '../../../lib/domain/steering/jobs.ts';
import { tolerate } from '../world/faults.ts';
import { invoke } from '../world/functions.ts';
import { MAIN } from '../world/remote.ts';
import { anyDefinition } from './flows.ts';
import { ADVICE, PATHS, TEMPERS } from './tempers.ts';

const GIT_POLICIES = [{ land: true }, { land: true }, { commit: 'auto', push: 'required' }, {}];
const ARM_ACTS = {
  pause: pauseArm,
  resume: resumeArm,
  kill: killArm,
  recover: recoverArm,
  spawn: spawnArm,
};
const PLENTY_USD = 1000;
const usd = (amount) => ({ currency: 'usd', amount });

/** People do not ask again when a request fails. */
export class People {
  #world;
  #random;

  constructor(world) {
    this.#world = world;
    this.#random = world.random;
  }

  addJob() {
    const random = this.#random;
    const { id } = this.#anyProject();
    const other = this.#anyJob((job) => job.project_id === id);
    const isScript = random.chance(0.15);
    const request = CreateJob.parse({
      title: isScript || random.chance(0.3) ? 'plain' : random.pick(Object.keys(TEMPERS)),
      description: random.chance(0.2) ? `Change \`${random.pick(PATHS)}\`.` : 'Do it.',
      harness: isScript ? 'script' : 'claude',
      priority: random.between(0, 4),
      git: random.pick(GIT_POLICIES),
      hints: random.chance(0.3) ? { max_cost: usd(0.2) } : {},
      review_required: random.chance(0.15) ? 'human' : 'none',
      parent_id: random.chance(0.1) ? other?.id : null,
    });
    const isDependent = other && !request.parent_id && random.chance(0.25);
    const waits = isDependent ? [newWait(other.id, 'blocks', 'request')] : [];
    this.#ask('add a job', (context) =>
      createJob(context, id, request, { author: callerAsAuthor(context), waits }),
    );
  }

  addRun() {
    const [project] = this.#world.projects.values();
    const definition = anyDefinition(this.#random);
    this.#ask('start a run', (context) => startRun(context, project, definition, { ref: MAIN }));
  }

  steerRun() {
    const run = this.#random.pick(this.#world.store.all('run'));
    if (!run) return;
    const ask = (what, act) => this.#ask(what, (context) => act(context, run.id), run.job_id);
    if (this.#random.chance(0.6)) ask('cancel run', cancelRun);
    this.#world.clock.after(this.#random.between(100, 20_000), () => ask('retry run', retryRun));
  }

  meddle() {
    const random = this.#random;
    const project = this.#anyProject();
    const isActive = (job) => job.phase === 'active';
    const job = this.#anyJob(random.chance(0.6) ? isActive : (one) => !isClosed(one));
    const scope = random.pick([project.id, project.id, undefined]);
    const onJob = (what, act, target = job) =>
      target && this.#ask(what, (context) => act(context, target.id), target.id);
    const onBrain = (mode) =>
      this.#ask(`brain ${mode}`, (context) => setMode(context, mode, scope));
    const retryIn = (context, job_id) =>
      retry(context, { project_id: this.#world.job(job_id).project_id, job_id });
    const cancel = (context, id) => updateJob(context, id, { phase: 'cancelled' });
    const cancelled = this.#anyJob(({ phase }) => phase === 'cancelled');
    random.pick([
      () => onJob('pause', pauseJob),
      () =>
        onJob(
          'resume',
          resumeJob,
          this.#anyJob(({ paused, parked }) => paused || parked),
        ),
      () => onJob('prompt', (context, id) => promptJob(context, id, 'Mind the tests.')),
      () => onJob('cancel', cancel),
      () => onJob('retry', retryIn, cancelled),
      () => {
        onJob('cancel', cancel);
        this.#world.clock.after(random.between(100, 3000), () => onJob('retry', retryIn));
      },
      () => {
        const other = this.#anyJob((one) => one !== job && one.project_id === job?.project_id);
        const dependency = { related_job_id: other?.id, relation_type: 'blocks' };
        if (other) onJob('depend', (context, id) => addDependency(context, id, dependency));
      },
      () => this.#steerArm(),
      () => this.#steerArm(),
      () => onBrain(random.pick(['paused', 'stopped'])),
      () => this.#resumeBrain(random.pick(this.#world.store.all('mode'))),
      () => this.#resumeBrain(random.pick(this.#world.store.all('mode'))),
      () => this.#answer(random.pick(this.#pendingApprovals()), random.chance(0.7)),
      () =>
        this.#raiseCap(
          this.#anyJob(({ hints }) => hints.max_cost),
          0.2,
        ),
      () => this.#raiseBudget(project.id, 0.5),
      () => project.remote.commitByHand(random.pick([MAIN, DEFAULT_SETTINGS.land_branch])),
    ])();
  }

  /** Touches only what a person holds, so that no other job is helped by a nudge. */
  undoHolds() {
    const { store } = this.#world;
    for (const mode of store.all('mode')) this.#resumeBrain(mode);
    for (const approval of this.#pendingApprovals()) this.#answer(approval, true);
    for (const { id, paused, state } of store.all('arm')) {
      if (paused && state !== 'stopped')
        this.#ask('resume arm', (context) => resumeArm(context, id));
    }
    for (const job of store.all('job')) {
      if (job.paused) this.#ask('resume', (context) => resumeJob(context, job.id), job.id);
      if (job.hints.max_cost?.amount < PLENTY_USD) this.#raiseCap(job, PLENTY_USD);
    }
    for (const { owner_id, daily_usd } of store.all('budget')) {
      if (daily_usd < PLENTY_USD) this.#raiseBudget(owner_id, PLENTY_USD);
    }
  }

  #steerArm() {
    const random = this.#random;
    const arm = random.pick(
      this.#world.store.all('arm').filter(({ state }) => state !== 'stopped'),
    );
    const [verb, act] = random.pick(Object.entries(ARM_ACTS));
    if (arm) this.#ask(`${verb} arm`, (context) => act(context, arm.id));
  }

  #resumeBrain(mode) {
    const project = mode && this.#world.projects.get(mode.scope);
    if (mode) this.#ask('brain running', (context) => setMode(context, 'running', project?.id));
  }

  #answer(approval, isYes) {
    if (!approval) return;
    const decision = { status: isYes ? 'approved' : 'rejected', by: 'kim', comment: ADVICE };
    const what = `${isYes ? 'approve' : 'reject'} ${approval.kind}`;
    this.#ask(what, (context) => decideApproval(context, approval.id, decision), approval.job_id);
  }

  #raiseCap(job, more) {
    if (!job) return;
    const hints = { max_cost: usd(job.hints.max_cost.amount + more) };
    this.#ask('raise cap', (context) => updateJob(context, job.id, { hints }), job.id);
  }

  #raiseBudget(id, more) {
    const { daily_usd } = this.#world.store.all('budget').find(({ owner_id }) => owner_id === id);
    const change = { daily_usd: daily_usd + more };
    this.#ask('raise budget', (context) => updateProjectBudget(context, id, change));
  }

  #pendingApprovals() {
    return this.#world.store.all('approval').filter(({ status }) => status === 'pending');
  }

  #anyProject() {
    return this.#random.pick([...this.#world.projects.values()]);
  }

  #anyJob(fits) {
    return this.#random.pick(this.#world.store.all('job').filter(fits));
  }

  #ask(what, operation, job_id = null) {
    const call = { who: 'person', what, job_id };
    this.#world.start(invoke(this.#world, 'observatory', call, operation).catch(tolerate));
  }
}
