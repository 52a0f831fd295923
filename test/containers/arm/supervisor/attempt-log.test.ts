import { describe, expect, it } from 'vitest';
import {
  AttemptLog,
  LARGEST_LOG_BYTES,
} from '../../../../containers/arm/supervisor/attempt-log.ts';
import { drawn, redactorOf } from '../secrets/samples.ts';

function logOf(...secrets) {
  const sent = [];
  const log = new AttemptLog(redactorOf(...secrets), async (entries) => {
    sent.push(...entries);
  });
  return { log, sent };
}

describe("an attempt's log", () => {
  it('redacts before it shortens, so that no part of a secret is left at the cut', async () => {
    const secret = 'Q'.repeat(100);
    const { log, sent } = logOf(secret);
    await log.write({
      kind: 'stdout',
      text: `${'.'.repeat(12 * 1024 - 50)}${secret}${'.'.repeat(999)}${secret}${'.'.repeat(4 * 1024 - 50)}`,
    });
    await log.flush();
    expect(sent[0].line.text).toHaveLength(16 * 1024);
    expect(sent[0].line.text).not.toContain('Q');
  });

  it('takes out a value that is split over lines, with other output between them', async () => {
    const { log, sent } = logOf('first1second');
    await log.write({ kind: 'stdout', text: 'a first1' });
    await log.write({ kind: 'stderr', text: 'A warning.' });
    await log.write({ kind: 'stdout', text: 'second b' });
    await log.flush();
    expect(sent.map(({ line }) => line.text)).toEqual([
      'a [redacted]',
      'A warning.',
      '[redacted] b',
    ]);
  });

  it('takes out the end of a value whose start went with an earlier batch', async () => {
    const { log, sent } = logOf(drawn(30));
    for (const text of [drawn(30).slice(0, 25), drawn(30).slice(25)]) {
      await log.write({ kind: 'stdout', text });
      await log.flush();
    }
    expect(sent.map(({ line }) => line.text)).toEqual(['[redacted]', '[redacted]']);
  });

  it('keeps both ends of a long line', async () => {
    const { log, sent } = logOf();
    await log.write({ kind: 'stdout', text: `start${'.'.repeat(99_999)}end` });
    await log.flush();
    expect(sent[0].line.text).toMatch(/^start\.+…\.+end$/);
  });

  it("keeps only the end of a flood past its limit, says so, and still takes the supervisor's lines", async () => {
    const { log, sent } = logOf();
    const text = 'x'.repeat(16_000);
    for (let bytes = 0; bytes < 2 * LARGEST_LOG_BYTES; bytes += text.length) {
      await log.write({ kind: 'stdout', text });
    }
    await log.write({ kind: 'stderr', text: 'The cause.' });
    log.status('Pushed.');
    await log.flush();
    expect(sent.length * text.length).toBeLessThan(1.01 * LARGEST_LOG_BYTES);
    expect(sent.slice(-8).map(({ line }) => line.text.slice(0, 21))).toEqual([
      'x'.repeat(21),
      'The log is over 32 MB',
      ...Array(4).fill('x'.repeat(21)),
      'The cause.',
      'Pushed.',
    ]);
    expect(sent.map((entry) => entry.sequence)).toEqual(sent.map((_entry, index) => index + 1));
  });
});
