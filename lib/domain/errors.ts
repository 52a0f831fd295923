/** A refusal that is the caller's to mend. Its message says what is wrong and what to do. */
export abstract class Refusal extends Error {
  abstract readonly status: 400 | 401 | 403 | 404 | 409 | 413 | 422 | 429;
  abstract readonly code: string;
}

export class InvalidInput extends Refusal {
  readonly status = 400;
  readonly code = 'invalid_input';
}

export class Unauthenticated extends Refusal {
  readonly status = 401;
  readonly code = 'unauthenticated';
}

export class Forbidden extends Refusal {
  readonly status = 403;
  readonly code = 'forbidden';
}

export class NotFound extends Refusal {
  readonly status = 404;
  readonly code = 'not_found';
}

/** A place that is not there, or not for this caller. Both are audited, or their times would differ. */
export class Unseen extends NotFound {}

export class Conflict extends Refusal {
  readonly status = 409;
  readonly code = 'conflict';
}

export class LeaseLost extends Refusal {
  readonly status = 409;
  readonly code = 'lease_lost';

  constructor() {
    super('This attempt no longer holds its lease. It may only upload its unpushed work.');
  }
}

export class TooLarge extends Refusal {
  readonly status = 413;
  readonly code = 'too_large';
}

/** Trying again would not help: a key, a branch or a setting has to be mended first. */
export class CannotRun extends Refusal {
  readonly status = 422;
  readonly code = 'cannot_run';
}

export class RateLimited extends Refusal {
  readonly status = 429;
  readonly code = 'rate_limited';
  readonly retryAfterSeconds: number;
  /** Whether it is the caller's first in this minute. */
  readonly isFirst: boolean;

  constructor(limit: number, retryAfterSeconds: number, isFirst: boolean) {
    super(`Over ${limit} requests in a minute. Try again in ${retryAfterSeconds} s.`);
    this.retryAfterSeconds = retryAfterSeconds;
    this.isFirst = isFirst;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
