import { arg, block, command, UserError } from '../../api.js';
import { quote } from '../../base/phrases.js';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const HEADING = 'Mo Tu We Th Fr Sa Su';
const FRIDAY = 4;
const DEFAULT_YEARS = { from: 1900, to: 2019 };

const year = arg.integer({ min: 1, max: 9999 });
const month = arg.custom({ takes: 'word', limit: '1 to 12, or a name', parse: ({ typed }) => monthOf(typed[0] ?? '') });

export const calendarCommands = {
  weekends: command({
    summary: 'List the months with five Fridays, Saturdays and Sundays, by default from 1900 to 2019',
    args: { from: year.default(DEFAULT_YEARS.from), to: year.optional() },
    examples: [{ input: 'weekends 2014 2016', output: ['2014-08', '2015-05', '2016-01', '2016-07'] }],
    isolated: true,
    run({ from, to = Math.max(from, DEFAULT_YEARS.to) }) {
      if (from > to) throw new UserError(`${from} is after ${to}: give the earlier year first.`);
      const months = longWeekendMonths(from, to);
      return months.length > 0 ? months : 'none';
    },
  }),
  cal: command({
    summary: 'Show a month, Monday first; by default this one, in UTC',
    args: { month: month.optional(), year: year.optional() },
    examples: [{ input: 'cal 3 1901', output: /^ {5}March 1901\nMo Tu We Th Fr Sa Su\n {13}1 {2}2 {2}3\n/ }],
    run({ month, year }, ctx) {
      const today = new Date(ctx.now());
      return block(calendar(year ?? today.getUTCFullYear(), month ?? today.getUTCMonth() + 1));
    },
  }),
};

function monthOf(text: string): number {
  const named = (name: string): boolean => text.length >= 3 && name.toLowerCase().startsWith(text.toLowerCase());
  const number = /^\d+$/.test(text) ? Number(text) : MONTHS.findIndex(named) + 1;
  if (number >= 1 && number <= 12) return number;
  throw new UserError(`month must be 1 to 12 or a name, not ${quote(text)}.`);
}

/** A month's length, and its first weekday with Monday as 0. */
function shapeOf(year: number, month: number): { days: number; firstWeekday: number } {
  // Date.UTC would take the year 50 for 1950.
  const lastDay = new Date(0);
  lastDay.setUTCFullYear(year, month, 0);
  const days = lastDay.getUTCDate();
  return { days, firstWeekday: (lastDay.getUTCDay() + 35 - days) % 7 };
}

function longWeekendMonths(from: number, to: number): string[] {
  const months: string[] = [];
  for (let year = from; year <= to; year++) {
    for (let month = 1; month <= 12; month++) {
      const { days, firstWeekday } = shapeOf(year, month);
      if (days < 31 || firstWeekday !== FRIDAY) continue;
      months.push(`${String(year).padStart(4, '0')}-${String(month).padStart(2, '0')}`);
    }
  }
  return months;
}

function calendar(year: number, month: number): string[] {
  const { days, firstWeekday } = shapeOf(year, month);
  const title = `${MONTHS[month - 1]} ${year}`;
  const cells = Array.from({ length: firstWeekday + days }, (_, cell) =>
    (cell < firstWeekday ? '' : String(cell - firstWeekday + 1)).padStart(2),
  );
  const lines = [title.padStart(Math.floor((HEADING.length + title.length) / 2)), HEADING];
  while (cells.length > 0) lines.push(cells.splice(0, 7).join(' '));
  return lines;
}
