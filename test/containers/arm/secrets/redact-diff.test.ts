import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { redactDiff } from '../../../../containers/arm/secrets/redact-diff.ts';
import { drawn, inChunks, redactorOf } from './samples.ts';

async function redacted(diff, values, chunkBytes = 50_000) {
  const source = Readable.from(inChunks(Buffer.from(diff, 'latin1'), chunkBytes));
  return (await buffer(redactDiff(source, redactorOf(...values)))).toString('latin1');
}

describe('redacting a diff', () => {
  it('keeps prefixes, line endings and bytes that are not UTF-8', async () => {
    const diff = '@@ -1 +1,3 @@\n \xff\xfe\0\n+ab\xc3\xa9\r\n+cd\n-\xe9 no end';
    expect(await redacted(diff, ['abécd'], 1)).toBe(
      '@@ -1 +1,3 @@\n \xff\xfe\0\n+[redacted]\r\n+[redacted]\n-\xe9 no end',
    );
    expect(await redacted(diff, [])).toBe(diff);
  });

  it('finds a value that is spread over lines wherever a window ends', async () => {
    const diff = '+first1\n+second\n+other\n'.repeat(30_000);
    const expected = '+[redacted]\n+[redacted]\n+other\n'.repeat(30_000);
    expect((await redacted(diff, ['first1second'])) === expected).toBe(true);
  });

  it('leaves nothing of a value in one very long line', async () => {
    const text = await redacted(`+${`${drawn(40)}.`.repeat(20_000)}\n`, [drawn(40)]);
    expect(text.replaceAll('[redacted]', '') === `+${'.'.repeat(20_000)}\n`).toBe(true);
  });
});
