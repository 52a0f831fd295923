import { hashToken } from '../../../lib/domain/tokens/opaque.ts';
import { isFrozen, isStopping } from '../../../lib/domain/work/commands.ts';
import {
  acknowledge,
  recordPush,
  renewLease,
  report,
} from '../../../lib/domain/work/hold-lease.ts';
import { HEARTBEAT_MS } from '../../../lib/domain/work/schema.ts';
import { Fault, tolerate } from '../world/faults.ts';

/** The arm's side of a lease, as in containers/arm/supervisor/held-lease.ts. */
export class HeldLease {
  isRevoked = false;
  isFrozen = false;
  /** Gives the agent's vitals, once there is one. */
  vitals = () => undefined;
  /** The prompts that the agent has yet to hear, and those whose hearing is yet to be told. */
  #unheard = [];
  #delivered = [];
  #isReported = false;

  constructor(process, claim) {
    this.process = process;
    this.world = process.world;
    this.claim = claim;
    this.grant = hashToken(claim.token);
    this.remote = this.world.projects.get(claim.project_id).remote;
  }

  get mustStop() {
    return this.isRevoked || this.process.isStopping;
  }

  throwIfStopped() {
    if (this.mustStop) throw new Fault('The work has to stop.');
  }

  /** `facts` are for the checks. */
  request(what, operation, facts = {}) {
    const { claim, grant } = this;
    const call = { what, token: claim.token, permission: 'lease:hold', claim, grant, ...facts };
    return this.process.request(call, operation);
  }

  async acknowledge() {
    const brief = await this.request('acknowledge', (context, { lease }) =>
      acknowledge(context, lease),
    );
    this.#unheard = brief.prompts ?? [];
    this.world.start(this.#keepBeating());
    return brief;
  }

  async beat() {
    const pulse = { vitals: this.vitals(), delivered: this.#delivered };
    const commands = await this.request('heartbeat', (context, { lease }) =>
      renewLease(context, lease, pulse),
    );
    this.#delivered = this.#delivered.filter((id) => !pulse.delivered.includes(id));
    const isUnheard = ({ type, id }) => type === 'prompt' && !this.#delivered.includes(id);
    this.#unheard = [...this.#unheard, ...commands.filter(isUnheard)];
    this.isFrozen = isFrozen(commands);
    this.isRevoked ||= isStopping(commands);
  }

  takePrompts() {
    const prompts = this.#unheard.splice(0);
    this.#delivered = [...this.#delivered, ...prompts.map(({ id }) => id)];
    return prompts;
  }

  async recordPush(push, result) {
    const commands = await this.request('record push', (context, { lease }) =>
      recordPush(context, lease, { push, result }),
    );
    this.isRevoked ||= isStopping(commands);
    if (this.isRevoked) throw new Fault('The push may not go ahead.');
  }

  /** The most dangerous moments are the two around it. False may also be a lost answer. */
  async push(push, commits) {
    await this.process.step(25);
    const isTaken = this.remote.push(push, commits);
    const jobs = commits.map(({ job_id }) => job_id);
    this.world.note(this.process.id, `push of ${jobs} ${isTaken ? 'taken' : 'refused'}`);
    if (isTaken) this.world.tell('pushed', this, jobs);
    else this.world.count('push refused');
    await this.process.step(25);
    return isTaken && !this.world.strikes('push answer lost', this.process.id);
  }

  async report(ending) {
    if (this.#delivered.length > 0) await this.beat();
    this.#isReported = true;
    const body = { ...ending, vitals: this.vitals() };
    await this.request('report', (context, { lease }) => report(context, lease, body), { ending });
  }

  async #keepBeating() {
    try {
      await this.process.sleep(HEARTBEAT_MS);
      while (!this.#isReported) {
        await this.beat();
        await this.process.sleep(HEARTBEAT_MS);
      }
    } catch (error) {
      tolerate(error);
      this.isRevoked = true;
    }
  }
}
