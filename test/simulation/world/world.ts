import { inspect } from 'node:util';
import { MemoryStore } from '../memory/table.ts';
import { Clock } from './clock.ts';
import { Cluster } from './cluster.ts';
import { chooseChances } from './faults.ts';
import { NudgeQueue, OfferQueue } from './queues.ts';
import { Random } from './random.ts';

/** All that there is in one history. */
export class World {
  clock = new Clock();
  store = new MemoryStore();
  nudges = new NudgeQueue(this);
  offers = new OfferQueue(this);
  cluster = new Cluster(this);
  /** The bucket's texts and the vault's values. */
  texts = new Map([['admin-key', 'simulated']]);
  published = [];
  /** By id, each with its `maxArms` and its `remote`. */
  projects = new Map();
  /** The jobs whose agents a person has told how to get on. */
  advised = new Set();
  hasFaults = false;

  /** Each may have `began`, `committed`, `answered`, `launched`, `pushed` and `ended`. */
  checks = [];
  violation = null;
  counts = {};
  trace = [];
  #chances;

  constructor(seed) {
    this.random = new Random(seed);
    this.#chances = chooseChances(this.random);
    this.deployment = {
      secretPrefix: 'simulated',
      adminKeySecretId: 'admin-key',
      armSize: { runtime: 'fargate', vcpu: 1, memoryGib: 2 },
      maxArms: this.random.between(2, 4),
      idlePollSeconds: 300,
      allowedPrivateRanges: [],
      auditRetentionDays: 365,
    };
  }

  strikes(fault, who, weight = 1) {
    if (!this.hasFaults || !this.random.chance(this.#chances.get(fault) * weight)) return false;
    this.count(fault);
    this.note(who, `FAULT ${fault}`);
    return true;
  }

  count(name) {
    this.counts[name] = (this.counts[name] ?? 0) + 1;
  }

  note(who, what, changes = []) {
    if (!this.violation) this.trace.push({ time: this.clock.time, who, what, changes });
  }

  tell(moment, ...facts) {
    for (const check of this.checks) check[moment]?.(...facts);
  }

  /** The first one ends the history. */
  violate(invariant, detail) {
    this.violation ??= { invariant, detail };
  }

  broke(error) {
    this.violate('no unexpected error', inspect(error));
  }

  /** Lets an actor run beside the others. */
  start(running) {
    running.catch((error) => this.broke(error));
  }

  remoteAt(location) {
    return [...this.projects.values()].find(({ repo_url }) => repo_url === location).remote;
  }

  job(id) {
    return this.store.all('job').find((job) => job.id === id);
  }
}
