import type { Logger } from '@aws-lambda-powertools/logger';
import type { ArmEnvironment } from '../../../lib/aws/deployment.ts';
import type { Queue, ReceivedMessage } from '../../../lib/aws/queue.ts';
import { type ApiClient, createApiClient } from '../../../lib/client/api-client.ts';
import { ARM_HEARTBEAT_MS } from '../../../lib/domain/arms/schema.ts';
import { SECOND } from '../../../lib/domain/time.ts';
import type { Claim } from '../../../lib/domain/work/protocol.ts';
import { OfferMessage } from '../../../lib/domain/work/schema.ts';
import { Registries } from '../egress/registries.ts';
import { Mirrors } from '../git/mirrors.ts';
import { JobCommands } from '../job-api/commands.ts';
import { recoverLeftovers } from '../workspace/leftovers.ts';
import { WorkFolders } from '../workspace/work-folders.ts';
import type { Arm } from './arm.ts';
import { doWork } from './do-work.ts';
import { Orders } from './orders.ts';
import { keepBeating, pause, sendWithRetries } from './retry.ts';

/** The longest poll that SQS allows. */
const LONGEST_POLL_SECONDS = 20;
const PAUSE_AFTER_FAILURE_MS = 2 * SECOND;
/** A paused arm stays off the queue, and hears this soon that it may go on. */
const ASK_WHILE_WAITING_MS = 2 * SECOND;

interface Start {
  environment: ArmEnvironment;
  offers: Queue;
  log: Logger;
  /** The bundle of the CLI that jobs get. */
  cliFile: string;
  stopping: AbortSignal;
  /** Aborted when the API is known to be gone, so that no request is worth repeating. */
  orphaned: AbortSignal;
}

/** An arm's whole life: register, take work while there is any, and leave. */
export async function serve({
  environment,
  offers,
  log,
  cliFile,
  ...signals
}: Start): Promise<void> {
  const connect = (token: string): ApiClient =>
    createApiClient(environment.CIRRATA_API_URL, token, sendWithRetries(signals.orphaned));
  const launch_code = environment.CIRRATA_LAUNCH_CODE;
  const answer = await connect('').internal.arm.register.$post({ json: { launch_code } });
  const { arm_id, token } = await answer.json();
  log.appendKeys({ arm_id });
  const api = connect(token);

  const dismissed = new AbortController();
  const stopping = AbortSignal.any([signals.stopping, dismissed.signal]);
  const folders = await WorkFolders.open(environment.CIRRATA_WORK_DIR);
  const mirrorsFolder = await folders.create('mirrors');
  const toolsFolder = environment.CIRRATA_TOOLS_DIR;
  const mirrors = new Mirrors(mirrorsFolder.path);
  const registries = new Registries(process.env);
  const onlyHosts = environment.CIRRATA_EGRESS_HOSTS ?? null;
  const commandsFolder = await folders.create('commands');
  const sources = { cliFile, node: process.execPath, toolsFolder };
  const arm: Arm = {
    ...{ log, folders, mirrors, toolsFolder, registries, onlyHosts, stopping, connect },
    commands: new JobCommands(commandsFolder.path, sources),
    apiUrl: environment.CIRRATA_API_URL,
  };

  const orders = new Orders(api, dismissed);
  await orders.ask();
  log.info('Ready');
  keepBeating(ARM_HEARTBEAT_MS, stopping, () => orders.ask()).catch((error: unknown) => {
    log.error('The API refuses this arm, or has stayed out of reach', { error });
    dismissed.abort();
  });

  await takeOffers(arm, orders, offers, environment.CIRRATA_IDLE_SECONDS * SECOND);
  await Promise.all([mirrorsFolder.remove(), commandsFolder.remove()]);
  const reason = stopping.aborted ? 'It was told to stop.' : 'It had been idle for its set time.';
  log.info('Leaving', { reason });
  await api.internal.arm.leave.$post({ json: { reason } });
}

/** Throws if it could not read the queue at all: to leave as idle would have it replaced at once. */
async function takeOffers(arm: Arm, orders: Orders, offers: Queue, idleMs: number): Promise<void> {
  let idleUntil = Date.now() + idleMs;
  let hasReadQueue = false;
  let failure: unknown = null;
  while (!arm.stopping.aborted && Date.now() < idleUntil) {
    const seconds = Math.min(Math.ceil((idleUntil - Date.now()) / SECOND), LONGEST_POLL_SECONDS);
    try {
      if (orders.isToWait) {
        await pause(ASK_WHILE_WAITING_MS, arm.stopping);
        await orders.ask();
        continue;
      }
      const message = await offers.receive(seconds, arm.stopping);
      hasReadQueue = true;
      await recoverLeftovers(arm);
      const claim = message && (await claimOffer(arm, orders, message));
      if (!claim) continue;
      await doWork(arm, claim);
      idleUntil = Date.now() + idleMs;
    } catch (error) {
      if (!arm.stopping.aborted) arm.log.error('Could not take work', { error });
      failure = error;
      await pause(PAUSE_AFTER_FAILURE_MS, arm.stopping);
    }
  }
  if (failure && !hasReadQueue && !arm.stopping.aborted) throw failure;
}

/** One that can't be read is deleted too, or it would come to arm after arm. */
async function claimOffer(
  arm: Arm,
  orders: Orders,
  message: ReceivedMessage,
): Promise<Claim | null> {
  const offer = readOffer(arm, message);
  const claim = offer && (await orders.claim(offer));
  // An offer that comes again claims nothing, so this is no reason to drop the work.
  await message.delete().catch((error: unknown) => {
    arm.log.warn('Could not delete an offer', { error });
  });
  return claim;
}

function readOffer(arm: Arm, { body }: ReceivedMessage): OfferMessage | null {
  try {
    return OfferMessage.parse(JSON.parse(body));
  } catch (error) {
    arm.log.error('An offer could not be read', { error });
    return null;
  }
}
