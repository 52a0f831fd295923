import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Redactor } from '../../../../containers/arm/secrets/redactor.ts';
import {
  AttemptLog,
  LARGEST_LOG_BYTES,
} from '../../../../containers/arm/supervisor/attempt-log.ts';
import { PATIENTLY } from '../sandbox/fixtures.ts';
import { prepareJob } from './fixtures.ts';

const GIGABYTE = 1024 ** 3;

/** Runs a script into a real log that never waits, and notes what that does to this process. */
async function startFlood(script) {
  const job = await prepareJob('script', []);
  const seen = { bytes: 0, last: '', events: 0, mostInOneTurn: 0, growth: 0 };
  const log = new AttemptLog(new Redactor(), async (entries) => {
    seen.bytes += JSON.stringify(entries).length;
    seen.last = entries.at(-1).line.text;
  });
  const before = process.memoryUsage.rss();
  let eventsAtLastTurn = 0;
  const timer = setInterval(() => {
    seen.growth = Math.max(seen.growth, process.memoryUsage.rss() - before);
    seen.mostInOneTurn = Math.max(seen.mostInOneTurn, seen.events - eventsAtLastTurn);
    eventsAtLastTurn = seen.events;
  }, 1);
  onTestFinished(() => clearInterval(timer));
  function onEvent(event) {
    seen.events++;
    return log.write(event);
  }
  const done = job.run({ prompt: script, onEvent }).finally(() => log.flush());
  return { ...job, seen, done };
}

it.each([
  ['short lines', 'yes'],
  ['one line', 'cat /dev/zero'],
])(
  'logs the end of a gigabyte of %s, in bounded memory and with timers running',
  async (_, source) => {
    const { seen, done } = await startFlood(`${source} | head -c ${GIGABYTE}; printf 'The end.'`);
    expect((await done).errorMessage).toBe(null);
    expect(seen.last.slice(-8)).toBe('The end.');
    expect(seen.bytes).toBeLessThan(1.05 * LARGEST_LOG_BYTES);
    expect(seen.growth).toBeLessThan(GIGABYTE / 2);
    expect(seen.events).toBeLessThan(1_000_000);
    expect(seen.mostInOneTurn).toBeLessThan(100_000);
  },
);

it.each([
  ['a flood', 'yes'],
  ['a line that never ends', 'cat /dev/zero'],
])('logs the end of %s when the run is aborted', async (_, source) => {
  const { sandbox, abort, seen, done } = await startFlood(
    `${source} | head -c 50000000; printf 'The end.'; touch printed; sleep 600`,
  );
  await expect.poll(() => existsSync(join(sandbox.workspace, 'printed')), PATIENTLY).toBe(true);
  abort();
  await done;
  expect(seen.last.slice(-8)).toBe('The end.');
});
