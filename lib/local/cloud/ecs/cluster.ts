import { randomBytes } from 'node:crypto';
import { ARM_TASK } from '../../../aws/topology.ts';
import { AwsError, type ReportError } from '../errors.ts';
import type { Buses } from '../eventbridge/buses.ts';
import { ExpiringMap } from '../expiring-map.ts';
import { RecordFolder } from '../record-folder.ts';
import { arn, CLUSTER_NAME } from '../resources.ts';
import { Faults } from './faults.ts';
import { endOrphan } from './processes.ts';
import { describeTask, Task } from './task.ts';
import { startProcess, type TaskDefinition, type TaskProcess } from './task-process.ts';

/** Time to save work on a local disk, and as long as a person will wait after Ctrl-C. */
const SHUTDOWN_GRACE_MS = 20_000;
/** ECS knows a stopped task, and honours its client token, for about an hour. */
const REMEMBERED_MS = 3_600_000;

const EXITED = { code: 'EssentialContainerExited', reason: 'Essential container in task exited' };
const SHUT_DOWN = { code: 'UserInitiated', reason: 'The local cloud is stopping' };
const INTERRUPTED = { code: 'SpotInterruption', reason: 'Your Spot Task was interrupted.' };
const ORPHANED = { code: 'TerminationNotice', reason: 'The local cloud died while the task ran' };

export interface Launch
  extends Pick<Task, 'startedBy' | 'clientToken' | 'fingerprint' | 'capacityProvider'> {
  environment: Record<string, string>;
}

export type Launched = { task: Task } | { failure: string };

export interface ClusterOptions {
  folder: string;
  definition: TaskDefinition;
  bus: Buses;
  onError: ReportError;
}

/** Tasks as child processes. Each stays on disk until its STOPPED event has been delivered. */
export class Cluster {
  readonly faults: Faults;
  readonly #options: ClusterOptions;
  readonly #records: RecordFolder<Task>;
  readonly #live = new Map<string, { task: Task; process: TaskProcess; reported: Promise<void> }>();
  /** By ARN and by client token, which can't be mistaken for each other. */
  readonly #stopped = new ExpiringMap<Task>(REMEMBERED_MS);
  #lastLaunch: Promise<unknown> = Promise.resolve();
  #closing = false;

  constructor(options: ClusterOptions) {
    this.#options = options;
    this.#records = new RecordFolder(options.folder, Task);
    this.faults = options.definition.faults ?? new Faults();
    this.faults.interrupt = (taskArn, graceMs): Promise<void> => this.#interrupt(taskArn, graceMs);
  }

  /** Ends and reports the tasks that a run which died left behind. */
  async recover(): Promise<void> {
    const orphans = this.#records.all().filter((task) => !this.#live.has(task.arn));
    await Promise.all(
      orphans.map(async (task) => {
        if (task.process) await endOrphan(task.process);
        task.stop ??= ORPHANED;
        await this.#reportStopped(task);
      }),
    );
  }

  /** One at a time, so that two requests with one token start one task. */
  run(launch: Launch): Promise<Launched> {
    const launched = this.#lastLaunch.then(() => this.#launch(launch));
    this.#lastLaunch = Promise.allSettled([launched]);
    return launched;
  }

  stop(taskArn: string, reason: string): Task | undefined {
    const live = this.#live.get(taskArn);
    if (!live) return this.#stopped.get(taskArn);
    live.task.stop ??= { code: 'UserInitiated', reason };
    live.process.stop(ARM_TASK.stopTimeoutSeconds * 1000);
    return live.task;
  }

  /** Those that nobody has told to stop. */
  running(): Task[] {
    return [...this.#live.values()].map(({ task }) => task).filter((task) => !task.stop);
  }

  find(taskArn: string): Task | undefined {
    return this.#live.get(taskArn)?.task ?? this.#stopped.get(taskArn);
  }

  /** Starts nothing more, and resolves once every task has ended and been reported. */
  async close(): Promise<void> {
    this.#closing = true;
    await this.#lastLaunch;
    for (const { task, process } of this.#live.values()) {
      task.stop ??= SHUT_DOWN;
      process.stop(SHUTDOWN_GRACE_MS);
    }
    await Promise.all([...this.#live.values()].map(({ reported }) => reported));
  }

  async #launch({ environment, ...request }: Launch): Promise<Launched> {
    const earlier = this.#startedWith(request.clientToken);
    if (earlier?.fingerprint === request.fingerprint) return { task: earlier };
    if (earlier) {
      throw new AwsError('ConflictException', 'The clientToken was used for a different request.', {
        members: { resourceIds: [earlier.arn] },
      });
    }
    if (this.#closing) return { failure: SHUT_DOWN.reason };

    const failure = this.faults.refusal(request, this.running());
    if (failure) return { failure };

    const id = randomBytes(16).toString('hex');
    const task: Task = {
      ...request,
      arn: arn('ecs', `task/${CLUSTER_NAME}/${id}`),
      createdAt: Date.now(),
    };
    task.stop = this.faults.failureToStart(request);
    if (!task.stop) return await this.#start(task, environment);
    await this.#reportStopped(task);
    return { task };
  }

  async #start(task: Task, environment: Launch['environment']): Promise<Launched> {
    const { definition, onError } = this.#options;
    let process: TaskProcess;
    try {
      process = await startProcess({
        ...definition,
        environment: { ...definition.environment, ...environment },
      });
    } catch (error) {
      return { failure: `The task could not start: ${String(error)}` };
    }

    task.process = process.identity;
    const reported = process.exitCode
      .then((exitCode) => {
        task.exitCode = exitCode;
        task.stop ??= EXITED;
        return this.#reportStopped(task);
      })
      .catch((error: unknown) => onError(`The end of ${task.arn} was not reported`, error))
      .finally(() => this.#live.delete(task.arn));
    this.#live.set(task.arn, { task, process, reported });
    this.#records.put(task.arn, task);
    return { task };
  }

  async #interrupt(taskArn: string, graceMs: number): Promise<void> {
    const live = this.#live.get(taskArn);
    if (!live) throw new Error(`${taskArn} does not run.`);
    live.task.stop ??= INTERRUPTED;
    await this.#announce(live.task);
    live.process.stop(graceMs);
  }

  #startedWith(clientToken: string | undefined): Task | undefined {
    if (clientToken === undefined) return undefined;
    const live = [...this.#live.values()].find(({ task }) => task.clientToken === clientToken);
    return live?.task ?? this.#stopped.get(clientToken);
  }

  async #reportStopped(task: Task): Promise<void> {
    task.stoppedAt = Date.now();
    this.#stopped.set(task.arn, task);
    if (task.clientToken !== undefined) this.#stopped.set(task.clientToken, task);
    await this.#announce(task);
    this.#records.delete(task.arn);
  }

  async #announce(task: Task): Promise<void> {
    if (this.faults.losesEvent(task)) return;
    await this.#options.bus.announce('default', {
      source: 'aws.ecs',
      'detail-type': 'ECS Task State Change',
      resources: [task.arn],
      detail: describeTask(task, 'iso'),
    });
  }
}
