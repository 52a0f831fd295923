/** What a schedule may say, and when it fires. */
import { Cron } from 'croner';
import { z } from 'zod';
import { InvalidInput } from '../errors.ts';
import { DAY } from '../time.ts';
import { type Fields, parseFields } from './fields.ts';
import { WallClock } from './wall-clock.ts';

/** A new manifest may replace them all, in the transaction that puts it in force. */
export const MOST_CRON_TRIGGERS = 20;
/** Room to list every value of every field. */
const LONGEST_EXPRESSION = 400;
/** The 29th of February falls on each day of the week within 40 years. */
const HORIZON_MS = 41 * 366 * DAY;

export const CronSchedule = z
  .string()
  .max(LONGEST_EXPRESSION, {
    error: `must be at most ${LONGEST_EXPRESSION} characters`,
    abort: true,
  })
  .superRefine((expression, check) => {
    try {
      parseFields(expression);
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      check.addIssue({ code: 'custom', message: error.message });
    }
  });

export const TimeZone = z
  .string()
  .refine(isTimeZone, 'must be an IANA time zone, such as Europe/Vienna or UTC');

/** `Intl` also takes offsets, and abbreviations that mislead: its BST is Bangladesh's. */
function isTimeZone(name: string): boolean {
  if (!/^(UTC|GMT|[a-z][\w/+-]{3,63})$/i.test(name)) return false;
  try {
    new WallClock(name);
    return true;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

export interface Timetable {
  schedule: string;
  timezone: string;
}

/** Strictly after a time, in order. They end only if clock changes skip all that it names. */
export function* runsAfter({ schedule, timezone }: Timetable, time: string): Generator<string> {
  const fields = parseFields(schedule);
  const search = { fields, calendar: calendarOf(fields), clock: new WallClock(timezone) };
  let next = firstAfter(search, Date.parse(time));
  for (; Number.isFinite(next); next = firstAfter(search, next)) yield new Date(next).toISOString();
}

/** It is asked for readings of the clock alone: with a zone, it drops a day whose end is skipped. */
function calendarOf({ minutes, hours, days, months, weekdays, needsBothDays }: Fields): Cron {
  const pattern = [minutes, hours, days, months, weekdays].map((values) => values.join(','));
  return new Cron(pattern.join(' '), { utcOffset: 0, domAndDow: needsBothDays });
}

interface Search {
  fields: Fields;
  calendar: Cron;
  clock: WallClock;
}

function firstAfter(search: Search, after: number): number {
  let soonest = Number.POSITIVE_INFINITY;
  let reading = search.calendar.nextRun(new Date(search.clock.lowestReadingFrom(after)));
  while (reading && reading.getTime() < after + HORIZON_MS) {
    const instants = firingsAt(search, reading.getTime());
    soonest = Math.min(soonest, ...instants.filter((instant) => instant > after));
    // The second pass of a reading comes after the first pass of later ones.
    if (instants[0] !== undefined && instants[0] > after) break;
    reading = search.calendar.nextRun(reading);
  }
  return soonest;
}

/** A pace goes by the clock as it is. A fixed time comes once, however often the clock shows it. */
function firingsAt({ fields, clock }: Search, reading: number): number[] {
  const instants = clock.instantsOf(reading);
  return fields.isFixedTime ? [instants[0] ?? clock.jumpOver(reading)] : instants;
}
