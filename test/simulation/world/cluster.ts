import { createEventsHandler } from '../../../functions/events/handler.ts';
import { TaskNotStarted } from '../../../lib/aws/errors.ts';
import { CAPACITY_PROVIDERS } from '../../../lib/aws/topology.ts';
import { MINUTE, SECOND } from '../../../lib/domain/time.ts';
import { serve } from '../actors/arm.ts';
import { Process } from '../actors/process.ts';
import { tolerate } from './faults.ts';
import { invoke } from './functions.ts';
import { post } from './queues.ts';

/** ECS. A task is a process that runs an arm. */
export class Cluster {
  #world;
  /** By ARN: its process, and its facts as ECS describes them. */
  #tasks = new Map();

  constructor(world) {
    this.#world = world;
  }

  clientFor(link) {
    const factsOf = (arn) => this.#tasks.get(arn)?.facts ?? [];
    return {
      start: (...request) => link.write(() => this.#start(...request)),
      stop: (arn) => link.write(() => this.#stop(arn, 'UserInitiated')),
      list: () => link.read(() => this.running('desiredStatus')),
      describe: (arns) => link.read(() => arns.flatMap(factsOf)),
    };
  }

  /** The ARNs of the tasks that run, or that are meant to. */
  running(status = 'lastStatus') {
    return [...this.#tasks]
      .filter(([, { facts }]) => facts[status] === 'RUNNING')
      .map(([arn]) => arn);
  }

  #start(armId, launchCode, { spot }) {
    const world = this.#world;
    if (world.strikes('no capacity', 'ecs')) throw new TaskNotStarted('Capacity is unavailable.');
    const taskArn = `task/${armId}/${this.#tasks.size}`;
    const process = new Process(world, armId, () =>
      this.#announce(taskArn, { desiredStatus: 'STOPPED', lastStatus: 'STOPPED' }),
    );
    const capacityProviderName = CAPACITY_PROVIDERS[spot ? 'spot' : 'onDemand'];
    const status = { desiredStatus: 'RUNNING', lastStatus: 'RUNNING', containers: [] };
    const facts = { taskArn, startedBy: armId, capacityProviderName, ...status };
    this.#tasks.set(taskArn, { process, facts });
    world.tell(
      'launched',
      this.running().map((arn) => this.#tasks.get(arn).facts.startedBy),
    );
    world.start(this.#run(process, launchCode));
    if (spot && world.strikes('spot interruption', armId)) {
      const delay = world.random.between(0, 2 * MINUTE);
      world.clock.after(delay, () => this.#stop(taskArn, 'SpotInterruption'));
    }
    return taskArn;
  }

  async #run(process, launchCode) {
    const world = this.#world;
    await process.sleep(world.random.between(2 * SECOND, 30 * SECOND));
    if (!process.isStopping && !world.strikes('task never starts', process.id)) {
      await serve(process, launchCode).catch(tolerate);
    }
    process.exit();
  }

  #stop(arn, stopCode) {
    const task = this.#tasks.get(arn);
    if (task?.facts.desiredStatus === 'RUNNING') {
      this.#announce(arn, { desiredStatus: 'STOPPED', stopCode });
      task.process.terminate();
    }
    return task !== undefined;
  }

  #announce(arn, change) {
    const world = this.#world;
    const task = this.#tasks.get(arn);
    task.facts = { ...task.facts, ...change };
    const event = {
      id: 'event',
      source: 'aws.ecs',
      'detail-type': 'ECS Task State Change',
      detail: task.facts,
    };
    const call = { who: 'ecs', what: change.lastStatus ? 'task stopped' : 'task stopping' };
    const handle = (context) => createEventsHandler(context)(event);
    post(world, 'ecs event', () =>
      world.start(invoke(world, 'events', call, handle).catch(tolerate)),
    );
  }
}
