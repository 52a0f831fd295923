import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { OwnValues } from '../../../../containers/arm/secrets/own-values.ts';
import { drawn, inChunks, privateKey } from './samples.ts';

function holds(text, value) {
  const source = Readable.from(inChunks(Buffer.from(text), 2 ** 16));
  return new OwnValues([{ key: 'KEY', value }]).isInStream(source);
}

const ACCOUNT = JSON.stringify({ project: 'my-shop-production-481516', key: privateKey() });
const HOST = `db-${drawn(20).toLowerCase()}.example.com`;
const DATABASE = `postgres://app:Tr0ub%40dor@${HOST}/shop`;

describe("a job's own values", () => {
  it('are not found in what a commit removes, or in the line that a hunk is under', async () => {
    expect(await holds('@@ -2 +2 @@ region = us-east-1\n-us-east-1\n+other\n', 'us-east-1')).toBe(
      false,
    );
  });

  it('are found where an added line completes one, but not in the lines around a change', async () => {
    const hunk = '@@ -1,2 +1,3 @@\n [client]\n user=app\n+password=Tr0ub4dor\n';
    expect(await holds(hunk, '[client]\nuser=app\npassword=Tr0ub4dor\n')).toBe(true);
    expect(await holds(hunk, '[client]\nuser=app\n')).toBe(false);
  });

  it.each([
    ['a message after a hunk', '@@ -1 +1 @@\n a\n\ncommit 0\n\n    us-east-1\n', 'us-east-1'],
    ['an encoded value', `+${btoa(`user:${drawn(20)}`)}\n`, drawn(20)],
    ['a value over several lines of a diff', '+  Correct\r\n+  Horse\n', 'Correct Horse'],
    ['one line of a key inside JSON', privateKey().split('\n')[3], ACCOUNT],
    ['the password of a URL', 'Tr0ub@dor', DATABASE],
    ['a value at the end of a window', '.'.repeat(17 * 2 ** 16 - 9) + drawn(20), drawn(20)],
  ])('are seen in %s', async (_name, text, value) => {
    expect(await holds(text, value)).toBe(true);
  });

  it.each([
    ['a fragment', drawn(40).slice(1), drawn(40)],
    ['another key of the same kind', privateKey('other'), privateKey()],
    ['a name inside JSON', 'my-shop-production-481516', ACCOUNT],
    ['the host of a URL', `mysql://${HOST}/shop ${HOST}`, DATABASE],
    ...['Ab3$xyz', 'development', '123456789012'].map((value) => [value, value, value]),
  ])('are not seen in %s', async (_name, text, value) => {
    expect(await holds(text, value)).toBe(false);
  });
});
