/** For work that takes no signal, such as a lookup. It goes on, but is no longer waited for. */
export function abandonedOnAbort<Result>(
  work: Promise<Result>,
  signal: AbortSignal,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(signal.reason);
    if (signal.aborted) giveUp();
    signal.addEventListener('abort', giveUp, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
  });
}

/** A host with several addresses fails with one error for each, under a blank message. */
export function connectionFailure(error: unknown): unknown {
  return error instanceof AggregateError ? error.errors[0] : error;
}
