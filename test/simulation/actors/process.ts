import { ARM_TASK } from '../../../lib/aws/topology.ts';
import { authenticate } from '../../../lib/domain/access/authenticate.ts';
import { holds } from '../../../lib/domain/access/callers.ts';
import { Forbidden, LeaseLost, Refusal } from '../../../lib/domain/errors.ts';
import { MINUTE, SECOND } from '../../../lib/domain/time.ts';
import { LEASE_MS } from '../../../lib/domain/work/schema.ts';
import { Fault, tolerate } from '../world/faults.ts';
import { invoke } from '../world/functions.ts';

/** An arm's process. Whatever it waits for, it does not wake while stalled, or ever once dead. */
export class Process {
  isStopping = false;
  #isDead = false;
  #stalledUntil = 0;
  #onExit;

  constructor(world, id, onExit) {
    this.world = world;
    this.id = id;
    this.#onExit = onExit;
  }

  exit() {
    if (this.#isDead) return;
    this.#isDead = true;
    this.world.note(this.id, 'exits');
    this.#onExit();
  }

  /** SIGTERM, and SIGKILL after it. */
  terminate() {
    this.isStopping = true;
    this.world.clock.after(ARM_TASK.stopTimeoutSeconds * SECOND, () => this.exit());
  }

  sleep(milliseconds) {
    return new Promise((wake) => this.world.clock.after(milliseconds, () => this.#resume(wake)));
  }

  until(promise) {
    return new Promise((wake, fail) => {
      promise.then(
        (value) => this.#resume(() => wake(value)),
        (error) => this.#resume(() => fail(error)),
      );
    });
  }

  /** A place at which it may crash, stall or be told to stop. `weight` makes that likelier. */
  step(weight = 1) {
    const { world, id } = this;
    if (world.strikes('arm crash', id, weight)) this.exit();
    else if (world.strikes('sigterm', id, weight)) this.terminate();
    else if (world.strikes('arm stall', id, weight)) {
      this.#stalledUntil = world.clock.time + world.random.between(20 * SECOND, 6 * MINUTE);
    }
    return this.sleep(world.random.between(1, 50));
  }

  /** A request to the API, which is repeated for as long as a lease lasts. */
  async request(call, operation) {
    const { clock } = this.world;
    const patience = clock.time + LEASE_MS;
    for (let wait = 200; ; wait = Math.min(2 * wait, 5 * SECOND)) {
      try {
        return await this.until(this.#send({ ...call, who: this.id }, operation));
      } catch (error) {
        tolerate(error);
        if (error instanceof Refusal || clock.time >= patience) throw error;
        await this.sleep(wait);
      }
    }
  }

  async #send(call, operation) {
    const { world } = this;
    const run = (isSluggish) =>
      invoke(world, 'observatory', { ...call, isSluggish }, async (context) =>
        operation(context, call.permission && (await authorize(context, call))),
      );
    // A report that comes late is the likeliest to meet the next owner's lease.
    if (world.strikes('connection dropped', this.id, call.ending ? 5 : 1)) {
      // The request is served all the same, and may start or commit after its repeat.
      const delay = world.random.pick([0, 0, world.random.between(0, 20 * SECOND)]);
      world.clock.after(delay, () => world.start(run(true).catch(tolerate)));
      throw new Fault('The connection dropped.');
    }
    const answer = await run(false);
    if (world.strikes('answer lost', this.id)) throw new Fault('No answer came.');
    return answer;
  }

  #resume(action) {
    const { clock } = this.world;
    if (this.#isDead) return;
    if (this.#stalledUntil <= clock.time) action();
    else clock.after(this.#stalledUntil - clock.time, () => this.#resume(action));
  }
}

/** What a route's guard does, without the HTTP. */
async function authorize(context, { token, permission }) {
  const caller = await authenticate(context, token);
  if (holds(caller, permission)) return caller;
  throw caller.type === 'former job' ? new LeaseLost() : new Forbidden(`It lacks ${permission}.`);
}
