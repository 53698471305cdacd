// Finds what may still be part of the time in what was taken for the text. To ask is better than to be hours off.
import { distance } from 'fastest-levenshtein';
import { mayBeZone, zoneOfCity } from '../zone-names.js';
import { readClock } from './clock.js';
import { COUNT_OF_THINGS, SPELLED, take, words } from './cursor.js';
import { MONTH, MONTHS, readDay, WEEKDAY, WEEKDAYS } from './day.js';
import { readPhrase, type Phrase } from './phrase.js';

const UNIT = '(?:sec(?:ond)?|min(?:ute)?|h(?:ou)?r|day|night|week(?:end|day)?|fortnight|month|year)s?';
const NUMBER = String.raw`[+-]?\d[\d:./,-]*(?:st|nd|rd|th|h|ish)?|${SPELLED}`;
const ORDINAL = '(?:twenty.?|thirty.?)?(?:first|second|third|[a-z]{3,8}th)';
const LINK = words(
  String.raw`(?:(?:and|or|plus|minus|less|but|not|on|at|in|by|of|from|to|past|before|after|until|till|through|next|this|last|the|a|an|early|late) |[(@~&+–—-]\s*)+`,
  '',
);
const TIME_WORD = words(
  `${WEEKDAY}|(?:${WEEKDAYS.join('|')})s|(?!may |march )(?:${MONTH})|yesterday|ago|earlier|o.?clock|[ap]\\.?m\\.?|ish|eo[dwm]|cob` +
    `|(?:every|each) (?:other )?(?:${UNIT}|${WEEKDAY}|morning|evening|${NUMBER}).*|everyday|weekdays|weekends`,
);
const LINKED_TIME_WORD = words(
  `${UNIT}|${MONTH}|half|quarter|bit|morning|afternoon|evening|(?:end|start|beginning) of|${NUMBER}`,
);
const VAGUE_HOUR = words(
  '(?:at|after|before|around|by|during) (?:lunch|dinner|breakfast|work|school|dawn|dusk|sunrise|sunset|bed|half)(?:\\s?time)?' +
    '|lunchtime|first thing|early|late|morn|arvo|eve|nite|(?:at )?(?:the )?(?:end|start|close) of',
);
const VAGUE_DAY = words(
  String.raw`on (?!call\b)\S+|christmas (?:day|eve)|new year\S*|the ${ORDINAL}(?: of.*)?$|\d\d?[/.]\d\d?\.?|(?:the )?\d\d?(?:st|nd|rd|th) (?:of|to)`,
);
const GOES_ON_FROM_DAY = words(String.raw`week|fortnight|(?:after|before) (?:next|last|that|this)|['’]\d\d`);
const A_NUMBER = words(NUMBER);
const A_PART = words('morning|afternoon|evening|night');
const COUNTDOWN = words('left|remaining|to go|until|till|late');
const SOMEWHERE_TIME =
  /^[\s,(]*(?!(?:it.?s|it is|the|a|to|some|more|make|take|find|log|book|track|check)\s)\p{L}+(?:\s\p{Lu}\p{L}+)?\s+time\)?[\s,:]+\S/u;
const OFTEN_MISSPELT = [...WEEKDAYS, ...MONTHS, 'tomorrow', 'tonight', 'today', 'morning', 'afternoon', 'evening'];
const UNIT_NAMES = ['seconds', 'minutes', 'hours', 'days', 'weeks', 'months'];
// After these, a time tells of the thing and not of the reminder: `book a table for 7pm`.
const ABOUT_THE_THING =
  /\b(?:for|about|of|is|are|was|it's|be|due|until|till|before|after|by|from|since|the|my|our|a|to|starts?|begins?|opens?|closes?|ends?|leaves?|arrives?)\s+$/i;
const BEFORE_A_TIME = new RegExp(
  String.raw`(?:^|\s)(?:every|each|next|last|this|or|and|for|until|till|before|after|since|from|of|past|half|not|early|late|${UNIT}|${WEEKDAY}|${MONTH}|${NUMBER})[\s,]*$`,
  'i',
);

/** Whether the text that follows a time begins as if the time went on. */
export function beginsLikeTime(text: string, phrase: Phrase): boolean {
  const cursor = { rest: text };
  const isLinked = take(LINK, cursor) !== undefined;
  if (phrase.day && GOES_ON_FROM_DAY.test(text)) return true;
  if (opensWithTime(text) || opensWithTime(cursor.rest) || TIME_WORD.test(cursor.rest)) return true;
  const [first = '', second = ''] = cursor.rest.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  if (OFTEN_MISSPELT.some((word) => isSlipFor(word, first))) return true;
  if (/^\d+$/.test(first) && UNIT_NAMES.some((word) => isSlipFor(word, second))) return true;
  const isCount = COUNT_OF_THINGS.test(cursor.rest);
  const isArticle = /^[\s,]*(the|an?|to)\s+\S+\s*/i.test(text) && !/^[\s,]*to\s+\d/i.test(text);
  if (isLinked && !isArticle && !isCount && LINKED_TIME_WORD.test(cursor.rest)) return true;

  const { span, day, clock } = phrase;
  const isNumber = A_NUMBER.test(text) && !isCount;
  // `in 1h 20 pushups` may be 80 minutes.
  if (span?.milliseconds)
    return span.milliseconds % 3_600_000 === 0
      ? isNumber || /^\s*[1-5][05]\s/.test(text)
      : /^\s*(15|30|45)\s/.test(text) && !isCount;
  if (!clock) return isNumber || VAGUE_HOUR.test(text) || A_PART.test(text) || mayBeZone(first);
  if (!clock.half && clock.style !== 'exact' && A_PART.test(text)) return true;
  if (isNumber && !clock.half && !/[:.h]\d/.test(clock.typed)) return true;
  return (!day && !span && VAGUE_DAY.test(text)) || (!phrase.zone && opensWithZone(text));
}

/** Whether the text before a closing time ends as if the time had begun there. */
export function endsLikeTime(text: string): boolean {
  const last = /\p{L}+(?=[\s,]*$)/u.exec(text)?.[0].toLowerCase() ?? '';
  return BEFORE_A_TIME.test(text) || OFTEN_MISSPELT.some((word) => isSlipFor(word, last));
}

/** The day or time of day that the phrase lacks, if it stands further on, as in `tomorrow call Sam at 5pm`. */
export function strayPiece(text: string, { span, day, clock, part }: Phrase): string | undefined {
  const hasDay = (day ?? span) !== undefined;
  if (span?.milliseconds || (hasDay && clock)) return undefined;
  for (const { index } of text.matchAll(/(?<!\S)\S/g)) {
    const cursor = { rest: text.slice(index) };
    const piece = hasDay ? (readClock(cursor) ?? (part ? undefined : take(IN_A_PART, cursor))) : readStrayDay(cursor);
    if (!piece) continue;
    return ABOUT_THE_THING.test(text.slice(0, index)) ? undefined : text.slice(index, text.length - cursor.rest.length);
  }
  return undefined;
}

const IN_A_PART = words('in the (?:morning|afternoon|evening)|at night');

function readStrayDay(cursor: { rest: string }): Phrase | undefined {
  const phrase =
    readDay({ ...cursor }, false) || /^(next|in|this|toni)/i.test(cursor.rest) ? readPhrase(cursor) : undefined;
  const isToday = phrase?.day?.inDays === 0 && !phrase.part;
  return (phrase?.day && !isToday) || phrase?.span?.milliseconds === 0 ? phrase : undefined;
}

/** A bare span may open a text, as in `2 days left` or `a second try`. */
function opensWithTime(text: string): boolean {
  const cursor = { rest: text };
  const phrase = readPhrase(cursor);
  if (!phrase?.span || phrase.span.isMarked) return phrase !== undefined;
  return !COUNTDOWN.test(cursor.rest) && !/^[\s,]*(an?|one)\s+second\b/i.test(text);
}

function opensWithZone(text: string): boolean {
  const [, first = '', second = ''] = /^[\s,(]*(?:in\s+)?([\p{L}/_]+)(?:\s+(\p{L}+))?/u.exec(text) ?? [];
  if (/^\s*[+-]\d/.test(text) || mayBeZone(first) || SOMEWHERE_TIME.test(text)) return true;
  // A city is looked up only where one is likely, since the list of zones takes memory.
  return /^[\s,(]*(in\s|\p{Lu})/u.test(text) && [first, `${first} ${second}`].some(zoneOfCity);
}

/** One wrong letter, or two that changed places. */
function isSlipFor(word: string, typed: string): boolean {
  if (typed === word || typed.length < 4 || Math.abs(word.length - typed.length) > 2) return false;
  const isSwap = [...word].sort().join('') === [...typed].sort().join('');
  const allowed = isSwap || word.length >= 8 ? 2 : word.length >= 6 ? 1 : 0;
  return word[0] === typed[0] && distance(word, typed) <= allowed;
}
