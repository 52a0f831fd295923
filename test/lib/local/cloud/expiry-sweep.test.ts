import { expect, onTestFinished, test, vi } from 'vitest';
import { EXPIRY_FIELD } from '../../../../lib/aws/topology.ts';
import { Engine } from '../../../../lib/local/cloud/dynamodb/engine.ts';
import { ExpirySweep } from '../../../../lib/local/cloud/dynamodb/expiry-sweep.ts';
import { ensureTable } from '../../../../lib/local/cloud/dynamodb/table.ts';
import { TABLE_NAME } from '../../../../lib/local/cloud/resources.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

test('expired rows leave the table and its indexes, each day until the sweep is closed', async () => {
  const engine = await Engine.open(tempFolder());
  onTestFinished(() => engine.close());
  await ensureTable(engine);
  const put = (name, expiry) =>
    engine.inTurn(async (turn) => {
      const key = { S: name };
      const Item = {
        pk: key,
        sk: key,
        gsi1pk: key,
        gsi1sk: key,
        ...(expiry && { [EXPIRY_FIELD]: expiry }),
      };
      await turn.commit([await turn.draft('PutItem', { TableName: TABLE_NAME, Item })]);
    });
  const left = async (IndexName) => {
    const { Items } = await engine.read('Scan', { TableName: TABLE_NAME, IndexName });
    return Items.map(({ pk }) => pk.S).toSorted();
  };
  const inHours = (hours) => ({ N: `${Math.floor(Date.now() / 1000) + hours * 3600}` });
  for (let row = 0; row < 120; row++) await put(`old-${row}`, inHours(-1));
  await put('later', inHours(12));
  await put('never');
  await put('text', { S: '1' });

  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => vi.useRealTimers());
  const onError = vi.fn();
  const sweep = new ExpirySweep(engine, onError);
  const leaves = (names) => vi.waitFor(async () => expect(await left()).toEqual(names), 60_000);

  vi.advanceTimersToNextTimer();
  await leaves(['later', 'never', 'text']);
  vi.advanceTimersToNextTimer();
  await leaves(['never', 'text']);
  await sweep.close();

  expect(await left('gsi1')).toEqual(['never', 'text']);
  expect(vi.getTimerCount()).toBe(0);
  expect(onError).not.toHaveBeenCalled();
});
