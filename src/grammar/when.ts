import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { DAY_MS, instantsOf, wallTime } from './zone.js';

export const MAX_YEARS_AHEAD = 5;
const MAX_AHEAD_MS = MAX_YEARS_AHEAD * 366 * DAY_MS;

/** Months and days follow the calendar, so `in 2 days` keeps its time of day when the clocks change. */
type Span = Record<'months' | 'days' | 'milliseconds', number>;

// Largest first.
const UNITS: [name: RegExp, part: keyof Span, size: number][] = [
  [/^(y|yrs?|years?)$/i, 'months', 12],
  [/^(mo|months?)$/i, 'months', 1],
  [/^(w|wks?|weeks?)$/i, 'days', 7],
  [/^(d|days?)$/i, 'days', 1],
  [/^(h|hrs?|hours?)$/i, 'milliseconds', 3_600_000],
  [/^(m|mins?|minutes?)$/i, 'milliseconds', 60_000],
  [/^(s|secs?|seconds?)$/i, 'milliseconds', 1000],
];
const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

const FIRST_AMOUNT = /^(?:in\s+)?(\d+(?:\.\d+)?|(?:half )?an?(?=\s))\s*([a-z]+)/i;
const NEXT_AMOUNT = /^,?\s*(?:and\s+)?(\d+(?:\.\d+)?)\s*([a-z]+)/i;
const DAY = new RegExp(
  `^\\s*(?:(?:on|at)\\s+)?(today|tomorrow|${WEEKDAYS.join('|')}|\\d{4}-\\d\\d-\\d\\d)(?![^\\s:,])`,
  'i',
);
// Without `at`, only a colon or am or pm tells a time from a number that opens the text.
const CLOCK = /^\s*(?:at\s+|(?=\d\d?(?::\d|\s*[ap]m\b)))(\d\d?)(?:[:.](\d\d)(?::(\d\d))?)?(?:\s*([ap])m\b)?/i;
const NAMED_CLOCK = /^\s*(?:at\s+)?(noon|midnight)(?![^\s:,])/i;
const IN_UTC = /^\s*(?:UTC|GMT)(?![^\s:,])/i;

/** The text that is still to be read. */
interface Cursor {
  rest: string;
}

/**
 * Reads the time that opens a text: a span (`in 10m`, `1h30m`, `in 2 days`), a time of day (`at 17:00`, `5pm`), a day
 * (`tomorrow`, `on friday`, `2026-01-05`), or a day with a time of day. Gives that instant, and the rest of the text.
 */
export function parseWhen(text: string, now: number, zone: string): { at: number; rest: string } {
  const cursor = { rest: text };
  const span = readSpan(cursor);
  const at = span ? afterSpan(span, cursor, now, zone) : readDayAndClock(cursor, now, zone);
  const when = text.slice(0, text.length - cursor.rest.length);
  if (at === undefined || !/^[:,]?(\s|$)/.test(cursor.rest)) {
    throw new UserError(`${quote(text)} does not start with a time. Try in 10m, 1h30m, at 17:00 or tomorrow at 9am.`);
  }
  if (at > now + MAX_AHEAD_MS)
    throw new UserError(`${quote(when)} is too far off: the limit is ${MAX_YEARS_AHEAD} years.`);
  if (at <= now) throw new UserError(`${quote(when)} is not in the future.`);
  return { at, rest: cursor.rest.slice(1).trim() };
}

function take(pattern: RegExp, cursor: Cursor): RegExpExecArray | undefined {
  const match = pattern.exec(cursor.rest) ?? undefined;
  cursor.rest = cursor.rest.slice(match?.[0].length);
  return match;
}

/** Each unit must be smaller than the last, so in `10m 2 days left` the text starts at the 2. */
function readSpan(cursor: Cursor): Span | undefined {
  const span: Span = { months: 0, days: 0, milliseconds: 0 };
  for (let last = -1; ;) {
    const [typed = '', amount = '', name = ''] = (last < 0 ? FIRST_AMOUNT : NEXT_AMOUNT).exec(cursor.rest) ?? [];
    const place = UNITS.findIndex(([pattern]) => pattern.test(name));
    const unit = UNITS[place];
    if (!unit || place <= last) return last < 0 ? undefined : span;
    span[unit[1]] += unit[2] * (/^\d/.test(amount) ? Number(amount) : /^half/i.test(amount) ? 0.5 : 1);
    cursor.rest = cursor.rest.slice(typed.length);
    last = place;
  }
}

function afterSpan({ months, days, milliseconds }: Span, cursor: Cursor, now: number, zone: string): number {
  // No calendar is asked about a date that it may not have.
  if ((months * 28 + days) * DAY_MS > MAX_AHEAD_MS) return Infinity;
  if (months + days === 0) return now + Math.round(milliseconds);
  const wall = addMonths(wallTime(now, zone), Math.floor(months)) + Math.round(((months % 1) * 30 + days) * DAY_MS);
  const clock = milliseconds === 0 ? readClock(cursor, zone) : undefined;
  if (clock) return instantsOf(startOfDay(wall) + clock.time, clock.zone)[0];
  return instantsOf(wall, zone)[0] + Math.round(milliseconds);
}

/** A month after 31 January is the last day of February. */
function addMonths(wall: number, months: number): number {
  const date = new Date(wall);
  const lastDay = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months + 1, 0)).getUTCDate();
  return date.setUTCMonth(date.getUTCMonth() + months, Math.min(date.getUTCDate(), lastDay));
}

/** The first instant to come that fits. A day alone keeps the present time of day. */
function readDayAndClock(cursor: Cursor, now: number, ownZone: string): number | undefined {
  const dayFirst = take(DAY, cursor);
  const clock = readClock(cursor, ownZone);
  const day = (dayFirst ?? take(DAY, cursor))?.[1]?.toLowerCase();
  if (!day && !clock) return undefined;
  const { time, zone } = clock ?? { time: wallTime(now, ownZone) % DAY_MS, zone: ownZone };
  const instants = daysCalled(day, startOfDay(wallTime(now, zone))).flatMap((start) => instantsOf(start + time, zone));
  return instants.find((instant) => instant > now) ?? now;
}

/** The wall times at which the days that may be meant begin. */
function daysCalled(name: string | undefined, today: number): number[] {
  const inDays = (...counts: number[]): number[] => counts.map((count) => today + count * DAY_MS);
  if (name === undefined) return inDays(0, 1);
  if (name === 'today' || name === 'tomorrow') return inDays(name === 'today' ? 0 : 1);
  if (WEEKDAYS.includes(name)) {
    const ahead = (WEEKDAYS.indexOf(name) - new Date(today).getUTCDay() + 7) % 7;
    return inDays(ahead, ahead + 7);
  }
  const date = new Date(name);
  // Date would take 30 February for a day in March.
  if (date.getUTCDate() !== Number(name.slice(-2))) throw new UserError(`${quote(name)} is not a date.`);
  return [date.getTime()];
}

/** `time` counts from the start of the day. */
function readClock(cursor: Cursor, zone: string): { time: number; zone: string } | undefined {
  const named = take(NAMED_CLOCK, cursor)?.[1];
  const match = named ? undefined : take(CLOCK, cursor);
  if (!named && !match) return undefined;
  const time = match ? timeOfDay(match) : named?.toLowerCase() === 'noon' ? DAY_MS / 2 : DAY_MS;
  return { time, zone: take(IN_UTC, cursor) ? 'UTC' : zone };
}

function timeOfDay([typed, ...parts]: RegExpExecArray): number {
  const [hours = 0, minutes = 0, seconds = 0] = parts.slice(0, 3).map((digits) => Number(digits ?? 0));
  const half = parts[3]?.toLowerCase();
  const time = (((half ? (hours % 12) + (half === 'p' ? 12 : 0) : hours) * 60 + minutes) * 60 + seconds) * 1000;
  if (minutes < 60 && seconds < 60 && (half ? hours <= 12 : time <= DAY_MS)) return time;
  throw new UserError(`${quote(typed.trim())} is not a time of day.`);
}

function startOfDay(wall: number): number {
  return wall - (wall % DAY_MS);
}
