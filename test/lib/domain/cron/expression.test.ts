import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CronSchedule, runsAfter, TimeZone } from '../../../../lib/domain/cron/expression.ts';
import { DAY, HOUR, MINUTE } from '../../../../lib/domain/time.ts';

const SEED = 20_270_328;

const next = (schedule, from, count, timezone = 'UTC') =>
  [...runsAfter({ schedule, timezone }, from).take(count)].map((time) => time.slice(0, 16));

describe('a schedule', () => {
  // The first of January 2027 is a Friday.
  it.each([
    ['0 0 13 * fri', ['01-08T00:00', '01-13T00:00', '01-15T00:00']],
    ['0 0 */2 * mon', ['01-11T00:00', '01-25T00:00', '02-01T00:00']],
    ['0 0 1-31/2 * mon', ['01-03T00:00', '01-04T00:00', '01-05T00:00']],
    ['0 0 1-7 * */7', ['01-03T00:00', '02-07T00:00', '03-07T00:00']],
    ['0 0 * * 7', ['01-03T00:00', '01-10T00:00']],
    ['0 0 * * SAT-Sun', ['01-02T00:00', '01-03T00:00', '01-09T00:00']],
    ['0 0 31 feb-may *', ['03-31T00:00', '05-31T00:00']],
    ['0 0 30 2 mon', ['02-01T00:00', '02-08T00:00']],
    [' 5-20/10,07\t*/12 * * * ', ['01-01T00:05', '01-01T00:07', '01-01T00:15', '01-01T12:05']],
    ['@hourly', ['01-01T01:00']],
    ['@daily', ['01-02T00:00']],
    ['@weekly', ['01-03T00:00']],
    ['@monthly', ['02-01T00:00']],
  ])('"%s" fires when Unix cron would', (schedule, times) => {
    const expected = times.map((time) => `2027-${time}`);
    expect(next(schedule, '2027-01-01T00:00:00Z', times.length)).toEqual(expected);
  });

  it('is found however rare it is', () => {
    expect(next('0 0 29 2 */7', '2088-03-01T00:00:00Z', 1)).toEqual(['2128-02-29T00:00']);
  });

  it('has no runs if it names only an hour that is always skipped', () => {
    expect(next('*/30 2 25-31 3 */7', '2027-01-01T00:00:00Z', 1, 'Europe/Vienna')).toEqual([]);
  });

  it.each([
    ['', 'has 0'],
    ['0 0 9 * * *', 'has 6'],
    ['@reboot', 'one of @yearly'],
    ['60 * * * *', 'the minute "60" must be 0 to 59'],
    ['0 0 0 * *', 'the day of month "0" must be 1 to 31'],
    ['0 0 * mon *', 'or jan to dec'],
    ['0 0 * * 8', 'must be 0 to 7'],
    ['0 0 L * *', 'not supported'],
    ['0 0 15W * *', 'not supported'],
    ['0 0 * * 5#2', 'not supported'],
    ['0 0 ? * mon', 'not supported'],
    ['1,,2 * * * *', 'the minute ""'],
    ['*/0 * * * *', 'a step from 1 to 60'],
    ['*/90 * * * *', 'a step from 1 to 60'],
    ['5/10 * * * *', 'write 5-59/10'],
    ['0 22-2 * * *', 'write 22-23,0-2'],
    ['0 0 30 2 *', 'never fires'],
    ['0 0 31 4,6 */2', 'never fires'],
    [`${'1,'.repeat(200)}1 * * * *`, 'at most 400'],
  ])('"%s" is refused, with the reason', (schedule, reason) => {
    expect(CronSchedule.safeParse(schedule).error.issues).toMatchObject([
      { message: expect.stringContaining(reason) },
    ]);
  });
});

it('takes the names of time zones, and no offset or abbreviation', () => {
  const names = ['UTC', 'Europe/Vienna', 'Etc/GMT+5', 'Europe/Wien', '+01:00', 'BST', ''];
  expect(names.filter((name) => TimeZone.safeParse(name).success)).toEqual(names.slice(0, 3));
});

describe('across a change of the clocks', () => {
  const inVienna = (schedule, from, count) => next(schedule, from, count, 'Europe/Vienna');

  it('a time that is skipped comes right after the gap', () => {
    const runs = inVienna('30 2 * * *', '2027-03-27T12:00:00Z', 2);
    expect(runs).toEqual(['2027-03-28T01:00', '2027-03-29T00:30']);
  });

  it('a time that is repeated comes once', () => {
    const runs = inVienna('30 2 * * *', '2027-10-30T12:00:00Z', 2);
    expect(runs).toEqual(['2027-10-31T00:30', '2027-11-01T01:30']);
  });

  it('an hourly schedule keeps its pace', () => {
    for (const day of ['2027-03-28', '2027-10-31']) {
      const runs = inVienna('30 * * * *', `${day}T00:00:00Z`, 3);
      expect(runs).toEqual([`${day}T00:30`, `${day}T01:30`, `${day}T02:30`]);
    }
  });
});

describe('against a daemon that wakes every minute', () => {
  /** Changes by an hour, half an hour and a day, at night and at either side of midnight. */
  const CHANGES = [
    ['Europe/Vienna', '2027-03-28T01:00Z'],
    ['Europe/Vienna', '2027-10-31T01:00Z'],
    ['Australia/Lord_Howe', '2025-04-05T15:00Z'],
    ['Australia/Lord_Howe', '2025-10-04T15:30Z'],
    ['America/Nuuk', '2025-03-30T01:00Z'],
    ['America/Havana', '2025-03-09T05:00Z'],
    ['America/Santiago', '2025-04-06T03:00Z'],
    ['Pacific/Apia', '2011-12-30T10:00Z'],
  ];

  /** Each minute of the days around a change, with what the clock then shows. */
  function minutesAround([timeZone, change]) {
    const options = { timeZone, dateStyle: 'short', timeStyle: 'short' };
    const format = new Intl.DateTimeFormat('sv-SE', options);
    const minutes = Array.from({ length: (3 * DAY) / MINUTE }, (_, index) => {
      const instant = Date.parse(change) - 36 * HOUR + index * MINUTE;
      return { instant, shown: Date.parse(`${format.format(instant).replace(' ', 'T')}Z`) };
    });
    expect(minutes.at(-1).shown - minutes[0].shown).not.toBe(3 * DAY - MINUTE);
    return { timeZone, minutes };
  }

  /** A field's text together with its meaning, so that no parser is shared. */
  function field(least, most, likely) {
    const value = fc.oneof(fc.constantFrom(...likely), fc.integer({ min: least, max: most }));
    const step = fc.integer({ min: 1, max: most });
    const item = fc.oneof(
      fc.constant({ text: '*', has: () => true }),
      step.map((by) => ({ text: `*/${by}`, has: (one) => (one - least) % by === 0 })),
      value.map((only) => ({ text: `${only}`, has: (one) => one === only })),
      fc.tuple(value, value, step).map(([one, other, by]) => {
        const [from, to] = [Math.min(one, other), Math.max(one, other)];
        const has = (asked) => asked >= from && asked <= to && (asked - from) % by === 0;
        return { text: `${from}-${to}/${by}`, has };
      }),
    );
    return fc.array(item, { minLength: 1, maxLength: 2 }).map((items) => ({
      text: items.map(({ text }) => text).join(','),
      has: (one) => items.some(({ has }) => has(one)),
    }));
  }
  const schedules = fc.tuple(
    field(0, 59, [0, 15, 30]),
    field(0, 23, [0, 1, 2, 3, 23]),
    field(1, 31, [5, 6, 9, 28, 29, 30, 31]),
    field(1, 12, [3, 4, 10]),
    field(0, 7, [0, 6, 7]),
  );
  const textOf = (fields) => fields.map(({ text }) => text).join(' ');
  const isStar = ({ text }) => text.startsWith('*');

  function fits([minute, hour, day, month, weekday], shown) {
    const date = new Date(shown);
    const isDay = day.has(date.getUTCDate());
    const isWeekday = weekday.has(date.getUTCDay()) || weekday.has(date.getUTCDay() || 7);
    return (
      minute.has(date.getUTCMinutes()) &&
      hour.has(date.getUTCHours()) &&
      month.has(date.getUTCMonth() + 1) &&
      (isStar(day) || isStar(weekday) ? isDay && isWeekday : isDay || isWeekday)
    );
  }

  /** For a fixed time it catches up with the clock, and waits while the clock is behind. */
  function firings(fields, minutes) {
    let reached = minutes[0].shown;
    const fires = ({ shown }) => {
      if (isStar(fields[0]) || isStar(fields[1])) return fits(fields, shown);
      let isDue = false;
      for (; reached <= shown; reached += MINUTE) isDue ||= fits(fields, reached);
      return isDue;
    };
    return minutes.filter(fires).map(({ instant }) => instant);
  }

  it.each(CHANGES)('any schedule fires at the same times in %s around %s', async (...change) => {
    const { timeZone, minutes } = minutesAround(change);
    const starts = fc.oneof(
      fc.integer({ min: -2 * HOUR, max: 2 * HOUR }),
      fc.integer({ min: -DAY, max: 0 }),
    );
    const agrees = fc.property(schedules, starts, (fields, start) => {
      const from = Date.parse(change[1]) + start;
      const expected = firings(fields, minutes)
        .filter((instant) => instant > from)
        .slice(0, 8);
      fc.pre(expected.length > 0);
      const timetable = { schedule: textOf(fields), timezone: timeZone };
      const runs = runsAfter(timetable, new Date(from).toISOString()).take(expected.length);
      expect([...runs].map(Date.parse), timetable.schedule).toEqual(expected);
    });
    await fc.assert(agrees, { seed: SEED, numRuns: 60 });
  });
});
