import { spawn } from '../../../lib/domain/agents/operations.ts';
import { recordCheckpoint } from '../../../lib/domain/attempts/checkpoints.ts';
import { claimPaths } from '../../../lib/domain/claims/operations.ts';
import { answerLoop } from '../../../lib/domain/health/intervene.ts';
import { admitCall } from '../../../lib/domain/spend/admit.ts';
import { recordUsage } from '../../../lib/domain/spend/record.ts';
import { SECOND } from '../../../lib/domain/time.ts';
import { attemptKeyOf } from '../../../lib/domain/work/lease-kinds.ts';
import { ADVICE, PATHS, TEMPERS } from './tempers.ts';

/** A harness with its broker and its watch, as in containers/arm/watch. */
export class Agent {
  quietSince = null;
  #lease;
  #brief;
  #calls = 0;
  #spent = 0;
  #hasGotThrough = false;

  constructor(lease, brief) {
    this.#lease = lease;
    this.#brief = brief;
    this.id = brief.job.id;
    this.world = lease.world;
    this.random = lease.world.random;
    const started = this.world.clock.time;
    lease.vitals = () => this.#vitals(started);
  }

  get isAdvised() {
    return this.world.advised.has(this.id);
  }

  async run() {
    await this.work(1);
    // A step's title is its pipeline's name and then its own.
    const temper = TEMPERS[this.#brief.job.title.replace('ci: ', '')] ?? TEMPERS.plain;
    return (await temper(this)) ?? { outcome: 'succeeded' };
  }

  async work(turns) {
    for (let turn = 0; turn < turns; turn++) {
      await this.wait();
      if (this.#brief.harness !== 'script') await this.#callModel();
      if (this.random.chance(0.15)) await this.#takeCheckpoint();
    }
  }

  async wait() {
    const lease = this.#lease;
    do await lease.process.sleep(this.random.between(SECOND, 6 * SECOND));
    while (lease.isFrozen && !lease.mustStop);
    await lease.process.step();
    lease.throwIfStopped();
    if (lease.takePrompts().some(({ text }) => text === ADVICE)) this.world.advised.add(this.id);
  }

  claim(paths, changed) {
    const request = { paths, reason: 'It edits them.', changed };
    return this.#useTool('claim paths', (context, id) => claimPaths(context, id, request));
  }

  /** Gives the paths that it has changed and that others hold. */
  async claimChanged() {
    if (this.random.chance(0.7)) return [];
    const { obstacles } = await this.claim([this.random.pick(PATHS)], true);
    return obstacles.slice(0, 1).map(({ wanted }) => wanted);
  }

  spawn(depends_on) {
    const title = this.random.pick(['plain', 'claimer']);
    const request_id = this.random.hex(8);
    const request = { kind: 'child', title, description: 'A part.', request_id, depends_on };
    return this.#useTool('spawn', (context, id) => spawn(context, id, request));
  }

  async reportLoop(number) {
    const loop = { kind: 'action_repeat', evidence: 'It repeats itself.', number };
    await this.#lease.request('loop', (context, { lease }) => answerLoop(context, lease, loop));
    await this.#lease.beat();
  }

  #takeCheckpoint() {
    const parts = { conversation: { slot: 'a' } };
    return this.#lease.request('checkpoint', (context, { lease }) =>
      recordCheckpoint(context, lease, parts),
    );
  }

  #useTool(what, operation) {
    const use = (context, { lease }) => operation(context, lease.work_id);
    return this.#lease.request(what, use, { isCheckedAtStart: true });
  }

  async #callModel() {
    const { process } = this.#lease;
    await this.#admit(null);
    while (this.world.strikes('rate limit', process.id)) {
      await this.#admit(this.random.pick([0, 5, 45]));
    }
    this.#hasGotThrough = true;
    this.#spent += this.random.between(50_000, 150_000);
    const usage = [usageOf(++this.#calls, this.#spent)];
    await process.step();
    const book = (context, caller) => recordUsage(context, attemptKeyOf(caller), usage);
    await this.#lease.request('book', book, { permission: 'work:save', usage });
  }

  async #admit(retry_after_seconds) {
    const lease = this.#lease;
    const admission = { retry_after_seconds, has_got_through: this.#hasGotThrough };
    this.#hasGotThrough = false;
    const ask = (context, caller) => admitCall(context, caller.lease, admission);
    const ruling = await lease.request('admit', ask);
    lease.isRevoked ||= ruling.is === 'refused';
    lease.throwIfStopped();
    if (ruling.is !== 'delayed') return;
    await lease.process.sleep(ruling.milliseconds);
    await this.#admit(null);
  }

  #vitals(started) {
    const { time } = this.world.clock;
    const stages = { workspace_ms: 0, harness_ms: time - started, delivery_ms: 0 };
    const doing = this.quietSince === null ? 'command' : 'nothing';
    const quiet_ms = time - (this.quietSince ?? time);
    const untroubled = { has_acted: true, failed_calls: 0, loop: null, context: null };
    return { doing, subject: '', quiet_ms, stages, ...untroubled };
  }
}

function usageOf(calls, cost_micros) {
  const tokens = { input_tokens: 900 * calls, output_tokens: 100 * calls, reasoning_tokens: 0 };
  const none = { cache_read_tokens: 0, cache_write_tokens: 0, unpriced_tokens: 0 };
  const counts = { calls, estimated_calls: 0, cost_micros };
  return { provider: 'anthropic', model: 'simulated', ...tokens, ...none, ...counts };
}
