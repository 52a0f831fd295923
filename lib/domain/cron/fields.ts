/** Reads a crontab's five fields as Vixie cron does. Libraries take more, and mean other things. */
import { InvalidInput } from '../errors.ts';

interface Field {
  name: string;
  least: number;
  most: number;
  /** From `least` on. */
  names?: string[];
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
const MOST_DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const MINUTE: Field = { name: 'minute', least: 0, most: 59 };
const HOUR: Field = { name: 'hour', least: 0, most: 23 };
const DAY: Field = { name: 'day of month', least: 1, most: 31 };
const MONTH: Field = { name: 'month', least: 1, most: 12, names: MONTHS };
const WEEKDAY: Field = { name: 'day of week', least: 0, most: 7, names: WEEKDAYS };

const SHORTHANDS = new Map([
  ['@yearly', '0 0 1 1 *'],
  ['@annually', '0 0 1 1 *'],
  ['@monthly', '0 0 1 * *'],
  ['@weekly', '0 0 * * 0'],
  ['@daily', '0 0 * * *'],
  ['@midnight', '0 0 * * *'],
  ['@hourly', '0 * * * *'],
]);

const ITEM = /^(?:\*|(?<first>\w+)(?:-(?<last>\w+))?)(?:\/(?<step>\d+))?$/;

export interface Fields {
  minutes: number[];
  hours: number[];
  days: number[];
  months: number[];
  /** Sunday is 0. */
  weekdays: number[];
  /** If not, a date fits if either its day of month or its day of week does. */
  needsBothDays: boolean;
  /** It names times of day, and not a pace. Clock changes tell the two apart. */
  isFixedTime: boolean;
}

/** Throws `InvalidInput`, with a message that is to follow the name of the setting. */
export function parseFields(expression: string): Fields {
  const [minute = '', hour = '', day = '', month = '', weekday = ''] = fiveFieldsOf(expression);
  const fields = {
    minutes: valuesOf(minute, MINUTE),
    hours: valuesOf(hour, HOUR),
    days: valuesOf(day, DAY),
    months: valuesOf(month, MONTH),
    weekdays: [...new Set(valuesOf(weekday, WEEKDAY).map((value) => value % WEEKDAYS.length))],
    needsBothDays: day.startsWith('*') || weekday.startsWith('*'),
    isFixedTime: !minute.startsWith('*') && !hour.startsWith('*'),
  };
  const longestMonth = Math.max(...fields.months.map((one) => MOST_DAYS_IN_MONTH[one - 1] ?? 0));
  if (fields.needsBothDays && Math.min(...fields.days) > longestMonth) {
    throw new InvalidInput('never fires, since none of its months has such a day; name another');
  }
  return fields;
}

function fiveFieldsOf(expression: string): string[] {
  const text = expression.trim().toLowerCase();
  if (text.startsWith('@') && !SHORTHANDS.has(text)) {
    throw new InvalidInput(`must be five fields or one of ${[...SHORTHANDS.keys()].join(', ')}`);
  }
  const parts = (SHORTHANDS.get(text) ?? text).split(/\s+/).filter(Boolean);
  if (parts.length === 5) return parts;
  throw new InvalidInput(
    `must have five fields (minute, hour, day of month, month, day of week), such as "0 9 * * mon-fri", and has ${parts.length}`,
  );
}

function valuesOf(text: string, field: Field): number[] {
  return [...new Set(text.split(',').flatMap((item) => rangeOf(item, field)))];
}

function rangeOf(item: string, field: Field): number[] {
  const parts = ITEM.exec(item);
  if (!parts) throw notAValue(item, field);
  const { first, last, step } = parts.groups ?? {};
  const from = first === undefined ? field.least : numberOf(first, field);
  const named = first === undefined ? field.most : numberOf(last ?? first, field);
  // As in `fri-sun`.
  const to = field === WEEKDAY && named === 0 && from > 0 ? field.most : named;
  const stride = Number(step ?? 1);
  const size = field.most - field.least + 1;

  const refuse = (problem: string): never => {
    throw new InvalidInput(`the ${field.name} "${item}" ${problem}`);
  };
  if (step && first && !last)
    refuse(`has a step but no range; write ${from}-${field.most}/${step}`);
  if (to < from) refuse(`runs backwards; write ${from}-${field.most},${field.least}-${to}`);
  if (stride < 1 || stride > size) refuse(`must have a step from 1 to ${size}`);
  const length = Math.floor((to - from) / stride) + 1;
  return Array.from({ length }, (_, index) => from + index * stride);
}

function numberOf(word: string, field: Field): number {
  const value = /^\d+$/.test(word)
    ? Number(word)
    : field.least + (field.names?.indexOf(word) ?? -1);
  if (value < field.least || value > field.most) throw notAValue(word, field);
  return value;
}

function notAValue(text: string, { name, least, most, names }: Field): InvalidInput {
  const words = names ? ` or ${names[0]} to ${names.at(-1)}` : '';
  const foreign = /[?#]|^\d*[lw]+$/.test(text) ? '; L, W, # and ? are not supported' : '';
  return new InvalidInput(
    `the ${name} ${JSON.stringify(text)} must be ${least} to ${most}${words}, or *, a range, a step or a list${foreign}`,
  );
}
