// Finds what may still be part of the time in what was taken for the text. To ask is better than to be hours off.
import { mayBeZone, zoneOfCity } from '../zone-names.js';
import { HOUR_MS } from '../zone.js';
import { readClock, type Clock } from './clock.js';
import { COUNT_OF_THINGS, take, words, type Cursor } from './cursor.js';
import { MONTH, readDay, WEEKDAY } from './day.js';
import { readPhrase, type Phrase } from './phrase.js';
import {
  HOLIDAY,
  isMisspeltDay,
  isMisspeltUnit,
  LINK,
  LINKED_TIME_WORD,
  NUMBER,
  TIME_WORD,
  UNIT,
  VAGUE_DAY,
  VAGUE_HOUR,
} from './time-words.js';

const A_NUMBER = words(NUMBER);
const GOES_ON_FROM_DAY = words(String.raw`week|fortnight|(?:after|before) (?:next|last|that|this)|['’]\d\d`);
const HALF_OF_DAY = words('morning|afternoon|evening|night|p[n,]|[oq]m|mp|pmm|amm');
const IN_A_PART = words('in the (?:morning|afternoon|evening)|at night');
const COUNTDOWN = words('left|remaining|to go|until|till|late');
// `Seattle time call Jo`, but not `tea time is over` or `submit time sheet`.
const SOMEWHERE_TIME =
  /^[\s,(]*(?!(?:it.?s|the|a|to|some|more|make|take|find|log|book|track|check|tea|lunch|dinner|bed|nap|break)\s)\p{L}+(?:\s\p{Lu}\p{L}+){0,2}\s+[Tt]ime\)?[\s,:]+(?!(?:is|off|sheets?|report)\b)\S/u;
// After these, a time tells of the thing and not of the reminder: `book a table for 7pm`.
const ABOUT_THE_THING =
  /\b(?:for|about|of|is|are|was|it's|be|due|until|till|before|after|by|from|since|the|my|our|a|to|starts?|begins?|opens?|closes?|ends?|leaves?|arrives?)\s+$/i;
const ENDS_IN_DAY = new RegExp(
  String.raw`(?:^|\s)(?:tomorrow|tonight|(?:on|at) (?:${HOLIDAY}|${WEEKDAY})(?: day| eve)?)$`.replaceAll(' ', '\\s+'),
  'i',
);
const BEFORE_A_TIME = new RegExp(
  String.raw`(?:^|\s)(?:every|each|next|last|this|or|and|for|until|till|before|after|since|from|of|past|half|not|early|late|${UNIT}|${WEEKDAY}|${MONTH}|${NUMBER})$`,
  'i',
);

/** Whether the text that follows a time begins as if the time went on. */
export function beginsLikeTime(text: string, phrase: Phrase): boolean {
  const { span, day, clock } = phrase;
  if (beginsLikeAnyTime(text) || (day && GOES_ON_FROM_DAY.test(text))) return true;
  if (span?.milliseconds) return beginsLikeRemainder(text, span.milliseconds);
  if (!clock) return beginsLikeHour(text) || beginsLikeZone(text, false);
  return (
    beginsLikeMinutes(text, clock) ||
    (!day && !span && VAGUE_DAY.test(text)) ||
    (!phrase.zone && beginsLikeZone(text, true))
  );
}

/** Whether the text before a closing time ends as if the time had begun there. */
export function endsLikeTime(text: string, { span }: Phrase): boolean {
  if (ENDS_IN_DAY.test(text)) return true;
  // `close bug 12 in 10m` is plain: nothing else runs on into hours and minutes from now.
  if (span?.milliseconds && span.isOpened) return false;
  return BEFORE_A_TIME.test(text) || isMisspeltDay(text.toLowerCase().split(/\s/).at(-1) ?? '');
}

/** The day or time of day that the phrase lacks, if it stands further on, as in `tomorrow call Sam at 5pm`. */
export function strayPiece(text: string, { span, day, clock, part }: Phrase): string | undefined {
  const hasDay = (day ?? span) !== undefined;
  if (span?.milliseconds || (hasDay && clock)) return undefined;
  for (const { index } of text.matchAll(/(?<!\S)\S/g)) {
    const cursor = { rest: text.slice(index) };
    const isPiece = hasDay ? (readClock(cursor) ?? (!part && take(IN_A_PART, cursor))) : readsStrayDay(cursor);
    if (!isPiece) continue;
    return ABOUT_THE_THING.test(text.slice(0, index)) ? undefined : text.slice(index, text.length - cursor.rest.length);
  }
  return undefined;
}

function readsStrayDay(cursor: Cursor): boolean {
  if (!readDay({ ...cursor }, false) && !/^(next|in|this|toni)/i.test(cursor.rest)) return false;
  const isBare = /^\w+day\s+(?!to\b|about\b)[a-z]/i.test(cursor.rest);
  const { day, span, part, clock } = readPhrase(cursor) ?? {};
  // `buy sunday paper` names no day, and `today` seldom changes one.
  if (day && !part && !clock && (isBare || day.inDays === 0)) return false;
  return day !== undefined || span?.milliseconds === 0;
}

function beginsLikeAnyTime(text: string): boolean {
  const unlinked = withoutLink(text);
  const [first = '', second = ''] = unlinked.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  if (opensWithTime(text) || opensWithTime(unlinked) || TIME_WORD.test(unlinked)) return true;
  if (isMisspeltDay(first) || (/^\d+$/.test(first) && isMisspeltUnit(second))) return true;
  // `the morning paper` and `to march` are texts.
  const isLinked = unlinked !== text && !/^[\s,]*(the\s|an?\s|for\s|to\s+\D)/i.test(text);
  return isLinked && LINKED_TIME_WORD.test(unlinked) && !COUNT_OF_THINGS.test(unlinked);
}

/** A bare span may open a text, as in `2 days left` or `a second try`. */
function opensWithTime(text: string): boolean {
  const cursor = { rest: text };
  const phrase = readPhrase(cursor);
  if (!phrase?.span || phrase.span.isMarked) return phrase !== undefined;
  return !COUNTDOWN.test(cursor.rest) && !/^[\s,]*(an?|one)\s+second\b/i.test(text);
}

/** `in 1h 20 pushups` may be 80 minutes, and `in 2m 30 tea` two and a half. */
function beginsLikeRemainder(text: string, milliseconds: number): boolean {
  if (milliseconds % HOUR_MS === 0) return beginsWithNumber(text) || /^\s*[1-5][05]\s/.test(text);
  return /^\s*(15|30|45)\s/.test(text) && beginsWithNumber(text);
}

/** After a day, anything that starts with a digit may be a mistyped hour. */
function beginsLikeHour(text: string): boolean {
  const unlinked = withoutLink(text);
  const hasDigit = /^[\s,]*(at)?\d/i.test(unlinked) && !COUNT_OF_THINGS.test(unlinked);
  return hasDigit || beginsWithNumber(text) || VAGUE_HOUR.test(text);
}

function beginsLikeMinutes(text: string, { half, style, typed }: Clock): boolean {
  if (half) return false;
  return (style !== 'exact' && HALF_OF_DAY.test(text)) || (beginsWithNumber(text) && !/[:.h]\d/.test(typed));
}

/** Only after a time of day is a city likely to be a zone. */
function beginsLikeZone(text: string, isAfterClock: boolean): boolean {
  const [first = '', second = ''] = text
    .replace(/^[\s,(]*(in\s+)?/, '')
    .replaceAll('.', '')
    .split(/[\s,:)]+/, 2);
  if (mayBeZone(first) || (/^(us|u?ae|eu|au)$/i.test(first) && mayBeZone(second))) return true;
  return isAfterClock && (SOMEWHERE_TIME.test(text) || [first, `${first} ${second}`].some(zoneOfCity));
}

function beginsWithNumber(text: string): boolean {
  return A_NUMBER.test(text) && !COUNT_OF_THINGS.test(text);
}

function withoutLink(text: string): string {
  const cursor = { rest: text };
  take(LINK, cursor);
  return cursor.rest;
}
