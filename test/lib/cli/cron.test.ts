import { describe, expect, it } from 'vitest';
import { newShell } from '../../support/cli-in-process.ts';

describe('cirrata cron next', () => {
  const next = (...args) => newShell().cli(['cron', 'next', ...args]);

  it('prints the UTC times strictly after --from, with no server', async () => {
    const from = ['--from', '2027-03-26T09:00:00+01:00'];
    const { stdout } = await next(
      '0 9 * * *',
      '--tz',
      'Europe/Vienna',
      ...from,
      '--count',
      '2',
      '--json',
    );
    expect(JSON.parse(stdout)).toEqual(['2027-03-27T08:00:00.000Z', '2027-03-28T07:00:00.000Z']);
  });

  it('prints five from now on, one to a line, unless told otherwise', async () => {
    const before = new Date().toISOString();
    const times = (await next('@hourly')).stdout.trim().split('\n');
    expect(times.map((time) => time > before)).toEqual([true, true, true, true, true]);
  });

  it.each([
    [['0 9 * *'], 'expression: must have five fields'],
    [['*/30 2 25-31 3 */7', '--tz', 'Europe/Vienna'], 'never fires in Europe/Vienna'],
    [['@daily', '--tz', 'Mars/Olympus'], '--tz: must be an IANA time zone'],
    [['@daily', '--from', '2027-02-30'], '--from: must be an ISO 8601 date'],
    [['@daily', '--from', '9999-01-01'], '--from: must be in the years'],
    [['@daily', '--count', '0'], '--count: must be a whole number from 1 to 1000'],
  ])('refuses %j as wrong usage', async (args, message) => {
    expect(await next(...args)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
