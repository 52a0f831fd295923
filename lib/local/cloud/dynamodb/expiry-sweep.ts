import { z } from 'zod';
import { EXPIRY_FIELD, TABLE } from '../../../aws/topology.ts';
import type { ReportError } from '../errors.ts';
import { TABLE_NAME } from '../resources.ts';
import type { Draft, Engine, Turn } from './engine.ts';

/** Out of the way of the start, yet soon enough for a Cirrata that never runs a whole day. */
const FIRST_SWEEP_MS = 5 * 60_000;
/** DynamoDB itself may take days. */
const SWEEP_EVERY_MS = 24 * 60 * 60_000;
/** Every write waits while a page is swept. */
const PAGE_ROWS = 100;

const Key = z.record(z.string(), z.unknown());
const Page = z.object({ Items: z.array(Key), LastEvaluatedKey: Key.optional() });

/** Deletes the rows whose time is up, as DynamoDB's TTL does and dynalite doesn't. */
export class ExpirySweep {
  readonly #engine: Engine;
  readonly #onError: ReportError;
  #timer: NodeJS.Timeout;
  #sweeping: Promise<void> = Promise.resolve();
  #isClosed = false;

  constructor(engine: Engine, onError: ReportError) {
    this.#engine = engine;
    this.#onError = onError;
    this.#timer = this.#sweepIn(FIRST_SWEEP_MS);
  }

  /** Lets the page that is under way finish. Close the engine after this. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    await this.#sweeping;
  }

  #sweepIn(delayMs: number): NodeJS.Timeout {
    return setTimeout(() => {
      this.#timer = this.#sweepIn(SWEEP_EVERY_MS);
      this.#sweeping = this.#sweeping
        .then(() => this.#sweep())
        .catch((error: unknown) => this.#onError('Expired rows were not deleted', error));
    }, delayMs).unref();
  }

  async #sweep(): Promise<void> {
    let after: object | undefined;
    while (!this.#isClosed) {
      after = await this.#engine.inTurn((turn) => sweepPage(turn, after));
      if (!after) return;
    }
  }
}

/** Reads and deletes in one turn, so a row that is given more time meanwhile is not lost. */
async function sweepPage(turn: Turn, after: object | undefined): Promise<object | undefined> {
  const { output } = await turn.draft('Scan', {
    TableName: TABLE_NAME,
    Limit: PAGE_ROWS,
    ExclusiveStartKey: after,
    ProjectionExpression: `${TABLE.partitionKey}, ${TABLE.sortKey}`,
    FilterExpression: '#expiry < :now',
    ExpressionAttributeNames: { '#expiry': EXPIRY_FIELD },
    ExpressionAttributeValues: { ':now': { N: `${Math.floor(Date.now() / 1000)}` } },
  });
  const page = Page.parse(output);
  const deletions: Draft[] = [];
  for (const key of page.Items) {
    deletions.push(await turn.draft('DeleteItem', { TableName: TABLE_NAME, Key: key }));
  }
  await turn.commit(deletions);
  return page.LastEvaluatedKey;
}
