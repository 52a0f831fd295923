import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readEnvFile } from '../../../lib/cli/input/env-file.ts';
import { tempFolder } from '../../support/temp-folder.ts';

async function read(content, options) {
  const file = join(tempFolder(), 'keys.env');
  writeFileSync(file, content);
  const { secrets, empty } = await readEnvFile('import', file, options);
  return { values: Object.fromEntries(secrets.map(({ key, value }) => [key, value])), empty };
}

const SAMPLE = '# Keys\nOPENAI_API_KEY=sk-one\nPEM="a\nb"\nCITY=Zürich\n';

test.each([
  ['UTF-8', Buffer.from(SAMPLE)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${SAMPLE}`)],
  ['UTF-16', Buffer.from(`\ufeff${SAMPLE}`, 'utf16le')],
  ['Windows-1252', Buffer.from(SAMPLE, 'latin1')],
  ['lines that end in CRLF', Buffer.from(SAMPLE.replaceAll('\n', '\r\n'))],
])('an env file in %s gives the same secrets', async (_name, bytes) => {
  const { values } = await read(bytes);
  expect(values).toEqual({ OPENAI_API_KEY: 'sk-one', PEM: 'a\nb', CITY: 'Zürich' });
});

test('values are read as dotenv reads them, and the last of a key wins', async () => {
  const lines = ['A=old', 'export A = new # why', "B='x # y'", 'C="1\\n2" # c', 'D=a=b', 'E='];
  expect(await read(lines.join('\n'))).toEqual({
    values: { A: 'new', B: 'x # y', C: '1\n2', D: 'a=b' },
    empty: ['E'],
  });
});

test('a bare value keeps a # that follows no blank, and a key of several lines needs no quotes', async () => {
  const pem = '-----BEGIN CERTIFICATE-----\nAAAA\nBB==\n-----END CERTIFICATE-----';
  const lines = ['A=pass#word', 'B=#fff # white', 'C= # none', `D=${pem}`, 'E=$HOME\\n'];
  expect(await read(lines.join('\r\n'))).toEqual({
    values: { A: 'pass#word', B: '#fff', D: pem, E: '$HOME\\n' },
    empty: ['C'],
  });
});

test('a line may end in an escaped quote, and a Windows path in a backslash', async () => {
  const { values } = await read('A="say \\"hi\\"\nthen"\nB="C:\\dir\\"\nC="c"\n');
  expect(values).toEqual({ A: 'say \\"hi\\"\nthen', B: 'C:\\dir\\', C: 'c' });
});

test('verbatim, a value is all that follows the equals sign', async () => {
  const { values } = await read('# c\nA="x" # y\r\nB= z\nC==\n', { verbatim: true });
  expect(values).toEqual({ A: '"x" # y', B: ' z', C: '=' });
});

test.each([false, true])('wrapped base64 is not cut short (verbatim: %s)', async (verbatim) => {
  const start = 'A=QUJDREVGR0hJSktM\n';
  await expect(read(`${start}TU5PUFFSU1RVVlc=`, { verbatim })).rejects.toThrow(/line 2: it is not/);
  expect((await read(`${start}ANOTHER=`, { verbatim })).empty).toEqual(['ANOTHER']);
});

test.each([
  ['is the end of a wrapped value', 'hunter2==', 'KEY=value'],
  [
    'starts a key that runs into the next',
    'B=-----BEGIN KEY-----\nhunter2\nC=-----BEGIN KEY-----\n-----END KEY-----',
    'END',
  ],
  ['starts a key that never ends', 'B=-----BEGIN KEY-----\nhunter2', 'END'],
  ['sends a key to a link-local address', 'OPENAI_BASE_URL=http://169.254.0.1', 'link-local'],
  ['may end in a backslash, or take the lines after it', 'B="hunter2\\"\nC=c\nD=27"', 'unclear'],
  ['has no equals sign', 'hunter2', 'KEY=value'],
  ['has a key that no secret may have', '1ST=hunter2', 'key: must be'],
  ['leaves a quote open', 'B="hunter2', 'opening "'],
  ['leaves a quote open before another value', 'B="hunter2\nC="c"', 'opening "'],
  ['has text after its closing quote', 'B="hunter2" more', 'opening "'],
  ['has the quotes of a word processor', 'B=“hunter2”', 'straight quotes'],
  ['has a space inside a model key', 'OPENAI_API_KEY=hunter2 x', 'no space'],
])('a line that %s is named, and its value is not shown', async (_name, line, cause) => {
  const { message } = await read(`A="1\n2"\n${line}\n`).catch((error) => error);
  expect(message).toContain('line 3');
  expect(message).toContain(cause);
  expect(message).not.toContain('hunter2');
});
