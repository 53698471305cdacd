// Days here are the wall times at which they begin.
import { duration, plural, quote } from '../../base/phrases.js';
import { UserError } from '../../base/user-error.js';
import { DAY_MS, wallTime } from '../zone.js';
import { WEEKDAYS, type Day } from './day.js';

/** The days that may be meant, earliest first. */
export function daysCalled({ typed, inDays, weekday, week, date }: Day, today: number): number[] {
  if (date) {
    const day = dayDated(date, typed, today);
    const actual = new Date(day).getUTCDay();
    if (weekday === undefined || weekday === actual) return [day];
    throw new UserError(`${quote(typed)} does not fit: ${isoDate(day)} is a ${capitalized(WEEKDAYS[actual])}.`);
  }
  if (weekday === undefined) return [today + (inDays ?? 0) * DAY_MS];
  const fromMonday = (one: number): number => (one + 6) % 7;
  const thisWeek = today + (fromMonday(weekday) - fromMonday(new Date(today).getUTCDay())) * DAY_MS;
  const nextWeek = thisWeek + 7 * DAY_MS;
  if (week === 'next' && thisWeek > today) {
    throw new UserError(`${quote(typed)} may be ${isoDate(thisWeek)} or ${isoDate(nextWeek)}. Give the date.`);
  }
  if (week === 'this') return [thisWeek];
  return week || thisWeek < today ? [nextWeek] : [thisWeek, nextWeek];
}

/** What is left out of a date is filled in to give the first such day from today. */
function dayDated({ year, month, day, isAmbiguous }: NonNullable<Day['date']>, typed: string, today: number): number {
  if (isAmbiguous) throw new UserError(`${quote(typed)} may have the day or the month first. Name the month.`);
  const [thisYear, thisMonth] = [new Date(today).getUTCFullYear(), new Date(today).getUTCMonth()];
  // Eight tries reach the next 29 February.
  for (let step = 0; step <= 8; step++) {
    const index = month === undefined ? thisMonth + step : month - 1;
    const date = new Date(Date.UTC(year ?? thisYear + (month === undefined ? 0 : step), index, day));
    // Date would take 30 February for a day in March.
    const exists = date.getUTCDate() === day && (month === undefined || date.getUTCMonth() === index);
    if (exists && (year !== undefined || date.getTime() >= today)) return date.getTime();
  }
  throw new UserError(`${quote(typed)} is not a date.`);
}

/** A month after 31 January is the last day of February. */
export function addMonths(wall: number, months: number): number {
  const date = new Date(wall);
  const lastDay = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months + 1, 0)).getUTCDate();
  return date.setUTCMonth(date.getUTCMonth() + months, Math.min(date.getUTCDate(), lastDay));
}

export function startOfDay(wall: number): number {
  return wall - (wall % DAY_MS);
}

/** `10 minutes`, `2 days 3 hours` or `4 years`: a long wait is told by the calendar. */
export function describeWait(now: number, at: number, zone: string): string {
  const [from, to] = [wallTime(now, zone), wallTime(at, zone)];
  let months = Math.ceil((to - from) / (28 * DAY_MS));
  while (months > 0 && addMonths(from, months) > to) months--;
  if (months <= 0) return duration(((to - from) % DAY_MS === 0 && to > from ? to - from : at - now) + 999, 3);
  const counts = {
    year: Math.floor(months / 12),
    month: months % 12,
    day: Math.floor((to - addMonths(from, months)) / DAY_MS),
  };
  const parts = Object.entries(counts).flatMap(([unit, count]) => (count > 0 ? plural(count, unit) : []));
  return parts.slice(0, 2).join(' ');
}

function isoDate(day: number): string {
  return new Date(day).toISOString().slice(0, 10);
}

function capitalized(word = ''): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
