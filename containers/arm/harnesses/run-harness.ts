import { MODEL_PROVIDER } from '../../../lib/domain/harnesses/catalog.ts';
import { BrokerError, GateFailure } from '../broker/failures.ts';
import { HarnessError, type HarnessOutcome, type HarnessRun } from './adapter.ts';
import { resumeOrStart } from './resume.ts';
import { unlessAborted } from './unless-aborted.ts';

export type { HarnessOutcome, HarnessRun };

const VARIABLE_NAME = /^[A-Za-z_]\w*$/;
/** Time for stopped processes to end, and for the last of their output to reach the log. */
const LAST_WORDS_MS = 3_000;

/**
 * Runs one harness to its end, and leaves no process in the sandbox. What is wrong with the job,
 * its credential or its CLI comes back as `errorMessage`; a fault of the machine, or of `onEvent`,
 * is thrown.
 */
export async function runHarness(given: HarnessRun): Promise<HarnessOutcome> {
  const failed = new AbortController();
  const signal = AbortSignal.any([given.signal, failed.signal]);
  const onEvent = oneAtATime(given.onEvent, signal);
  const ignored = MODEL_PROVIDER[given.harness] ? {} : { desk: null, conversation: null };
  const run = { ...given, ...ignored, signal, onEvent, onStart: onlyOnce(given.onStart) };

  function whyStopped(): string {
    const { reason } = signal;
    if (isForTheOwner(reason)) return reason.message;
    if (reason === failed.signal.reason) throw reason;
    return 'The run was stopped before it finished.';
  }

  try {
    checkEnvironment(run.environment);
    signal.throwIfAborted();
    const outcome = await resumeOrStart(run, (error) => failed.abort(error));
    if (!signal.aborted) return outcome;
    const crashed = signal.reason instanceof GateFailure;
    return { ...outcome, errorMessage: whyStopped(), parked: false, crashed };
  } catch (error) {
    if (isForTheOwner(error)) return notRun(run, error.message);
    if (signal.aborted && error === signal.reason) return notRun(run, whyStopped());
    throw error;
  } finally {
    await run.sandbox.endProcesses();
    // A pause ends with its run.
    await run.sandbox.setFrozen(false);
  }
}

/** A run may start its CLI more than once. `onStart` hears of it once, and reads the newest. */
function onlyOnce(onStart: HarnessRun['onStart']): HarnessRun['onStart'] {
  let newest: (() => Promise<Buffer | null>) | null = null;
  return (read) => {
    const isFirst = newest === null;
    newest = read;
    if (isFirst) onStart(() => (newest ?? read)());
  };
}

/** The harness's output and its desk take turns. Soon after a stop, nobody waits for the log. */
function oneAtATime(onEvent: HarnessRun['onEvent'], stop: AbortSignal): HarnessRun['onEvent'] {
  const closing = new AbortController();
  const closed = closing.signal;
  stop.addEventListener('abort', () => setTimeout(() => closing.abort(), LAST_WORDS_MS));
  let last: Promise<unknown> = Promise.resolve();
  return async (event) => {
    last = last.then(() => (closed.aborted ? null : unlessAborted(closed, onEvent(event))));
    await last;
  };
}

function checkEnvironment(environment: Record<string, string>): void {
  for (const [name, value] of Object.entries(environment)) {
    if (VARIABLE_NAME.test(name) && !value.includes('\0')) continue;
    throw new HarnessError(
      `The environment variable ${JSON.stringify(name)} can't be set. Use only letters, digits ` +
        'and _ in its name, and no NUL character in its value.',
    );
  }
}

function isForTheOwner(error: unknown): error is HarnessError | BrokerError {
  return error instanceof HarnessError || error instanceof BrokerError;
}

/** The conversation that it was to resume is as good as it was. */
export function notRun(
  { conversation }: Pick<HarnessRun, 'conversation'>,
  errorMessage: string | null,
): HarnessOutcome {
  return {
    exitCode: null,
    resultText: '',
    errorMessage,
    conversation,
    parked: false,
    crashed: false,
  };
}
