import { isZoneWord, NO_ZONE, zoneOfCity } from '../zone-names.js';
import { readClock, type Clock, type PartOfDay } from './clock.js';
import { take, words, type Cursor } from './cursor.js';
import { readDay, type Day } from './day.js';
import { readSpan, type TypedSpan } from './span.js';

/** The words that say when, read but not yet checked against a calendar. */
export interface Phrase {
  /** With a day, it counts from that day: `a week from friday`. */
  span?: TypedSpan;
  day?: Day;
  clock?: Clock;
  part?: PartOfDay;
  /** As typed. */
  zone?: string;
}

const NEXT = words('next (?<unit>week|month|year)');
const FROM = words('from ', '');
const PART = '(?<part>morning|afternoon|evening|night)';
const PART_OF_TODAY = words(`(?:later )?(?:(?:to|2)ni(?:ght|te)|this ${PART})`);
const PART_OF_A_DAY = words(`(?:in the|at) ${PART}`);
const PART_AFTER_DAY = words(PART);
const SAME_TIME = words('(?:at )?(?:the same|same|this) time');
const OWN_ZONE = words(String.raw`\(?(?:my|local|our) time\)?|local(?=\s+to\s)|sharp`);
const ZONE_WORD =
  /^[\s,]*(?:in\s+)?[([]?((?:utc|gmt)\s*[+−-]\s*\d[\d:.]*(?<=\d)|[+-]\d\d:?\d\d|[a-z][\w/+-]*)(?:\s+time)?[)\]]?(?=$|[\s,;:.!?])/i;
const CITY_TIME = /^[\s,]*\(?(\p{L}+(?:\s\p{L}+){0,2}?)\s+time\)?(?=$|[\s,;:.!?])/iu;

/** Reads as much as makes one time. A day, a time of day and a zone may come in any order. */
export function readPhrase(cursor: Cursor): Phrase | undefined {
  const phrase: Phrase = readOpeningSpan(cursor);
  // Hours and minutes from now leave nothing to add.
  if (phrase.span?.milliseconds) return phrase;
  while (readPiece(phrase, cursor));
  return (phrase.span ?? phrase.day ?? phrase.clock ?? phrase.part) ? phrase : undefined;
}

function readOpeningSpan(cursor: Cursor): Phrase {
  take(SAME_TIME, cursor);
  if (readDay({ ...cursor }, true)) return {};
  const unit = take(NEXT, cursor)?.unit;
  const span = readSpan(unit ? { rest: `in 1 ${unit}` } : cursor);
  if (!span) return {};
  const ahead = { ...cursor };
  const day = span.milliseconds === 0 && take(FROM, ahead) ? readDay(ahead, true) : undefined;
  if (!day) return { span };
  cursor.rest = ahead.rest;
  return { span: { ...span, isMarked: true }, day };
}

function readPiece(phrase: Phrase, cursor: Cursor): boolean {
  const before = cursor.rest;
  if (!phrase.day && !phrase.span) {
    phrase.day = readDay(cursor, !phrase.clock);
    const part = phrase.part ? undefined : take(phrase.day ? PART_AFTER_DAY : PART_OF_TODAY, cursor);
    if (part) phrase.part = partOf(part.part);
    if (part) phrase.day ??= { typed: 'today', inDays: 0 };
    if (phrase.clock && !phrase.day) Object.assign(phrase, readDaysAhead(cursor));
  }
  phrase.clock ??= readClock(cursor);
  const part = phrase.part ? undefined : take(PART_OF_A_DAY, cursor);
  if (part) phrase.part = partOf(part.part);
  if (phrase.clock ?? phrase.part) phrase.zone ??= readZone(cursor);
  else if (phrase.day ?? phrase.span) take(SAME_TIME, cursor);
  return cursor.rest !== before;
}

/** The `in 2 days` of `at 9am in 2 days`. */
function readDaysAhead(cursor: Cursor): Phrase {
  const ahead = { ...cursor };
  const phrase = readOpeningSpan(ahead);
  if (!phrase.span?.isMarked || phrase.span.milliseconds > 0) return {};
  cursor.rest = ahead.rest;
  return phrase;
}

function readZone(cursor: Cursor): string | undefined {
  if (take(OWN_ZONE, cursor) || NO_ZONE.test(cursor.rest)) return undefined;
  for (const [pattern, isKnown] of [
    [ZONE_WORD, isZoneWord],
    [CITY_TIME, zoneOfCity],
  ] as const) {
    const [whole = '', name] = pattern.exec(cursor.rest) ?? [];
    if (!name || !isKnown(name)) continue;
    cursor.rest = cursor.rest.slice(whole.length);
    return name;
  }
  return undefined;
}

function partOf(word: string | undefined): PartOfDay {
  return word === 'morning' || word === 'afternoon' || word === 'evening' ? word : 'night';
}
