// Words that are about time, but that the parser does not turn into one.
import { distance } from 'fastest-levenshtein';
import { SPELLED, words } from './cursor.js';
import { MONTH, MONTHS, WEEKDAY, WEEKDAYS } from './day.js';

export const UNIT = '(?:sec(?:ond)?|min(?:ute)?|h(?:ou)?r|day|night|week(?:end|day)?|fortnight|month|year)s?';
export const NUMBER = String.raw`[+-]?\d[\d:./,-]*(?:st|nd|rd|th|h|ish)?|${SPELLED}`;
export const HOLIDAY = String.raw`christmas|xmas|easter|halloween|thanksgiving|new year\S*|\S*birthday|payday`;
const EVERY = String.raw`(?:every|each) (?:other )?(?:${UNIT}|${WEEKDAY}|morning|afternoon|evening|\d\S*|${SPELLED})`;
const ORDINAL = '(?:twenty.?|thirty.?)?(?:first|second|third|[a-z]{3,8}th)';

export const REPEATING = new RegExp(String.raw`^(?:everyday|daily|weekly|hourly)\b|\b${EVERY}(?![\w'’])`, 'i');

/** What may join two pieces of a time. */
export const LINK = words(
  '(?:(?:and|or|oh|plus|minus|less|but|not|on|at|in|by|for|of|from|to|past|before|after|between|around|until|till' +
    String.raw`|through|some\s?time|next|this|last|(?:up)?coming|following|the|a|an|early|late) |[(@~&+–—-]\s*)+`,
  '',
);

/** About time wherever it stands. */
export const TIME_WORD = words(
  `(?:${WEEKDAYS.join('|')})s|yesterday|ago|earlier|-?ish|${EVERY}|everyday|weekdays|weekends` +
    '|(?:standard|daylight|summer|winter) time',
);

/** About time while the day is still open. */
export const DAY_WORD = words(`${WEEKDAY}|(?!may |march )(?:${MONTH})|eo[wm]`);

/** About time while the hour is still open. */
export const HOUR_WORD = words(String.raw`o.?clock|[ap]\.?m\.?|(?:noon|midnight)-?ish|eod|cob`);

/** It opens with a number or a unit, and yet names a thing: `5 minute break`, `a day off`, `10k run`, `1:1`. */
export const A_THING = words(
  String.raw`(?:(?:[2-9]|\d\d+)[\s-](?:min(?:ute)?|hour|day|week)|an? (?:hour|day|week)(?= off?\b))` +
    String.raw` (?!(?:before|after|early|earlier|later?|prior|ahead|ago|from|and|or|to|at|on|in)\b)[a-z]{2,}` +
    String.raw`|\d+(?:k|km|kg|gb|fa)|1(?::|-?on-?)1`,
);

/** About time after a link. */
export const LINKED_TIME_WORD = words(
  `${UNIT}|${MONTH}|half|quarter|bit|morning|afternoon|evening|(?:end|start|beginning) of|${NUMBER}`,
);

export const VAGUE_HOUR = words(
  String.raw`(?:at|after|before|around|by|during) (?:lunch|dinner|breakfast|work|school|dawn|dusk|sunrise|sunset|bed|half)(?:\s?time)?` +
    '|lunchtime|first thing|early|late|morn|morning|afternoon|arvo|eve|evening|night|nite|(?:at )?(?:the )?(?:end|start|close) of',
);

export const VAGUE_DAY = words(
  String.raw`on (?!call\b)\S+|(?:at|this|next) (?:${HOLIDAY})|(?:${HOLIDAY}) (?:day|eve|morning)|the ${ORDINAL}(?: of.*)?$` +
    String.raw`|(?:the )?(?:next|following|same) (?:day|morning|evening|week)|(?:${WEEKDAY})\s*[/&+–-]\s*(?:${WEEKDAY})` +
    String.raw`|20\d{6}|\d\d-\d\d|\d\d?[/.]\d\d?\.?|(?:the )?\d\d?(?:st|nd|rd|th) (?:of|to)`,
);

const CALENDAR_WORDS = [...WEEKDAYS, ...MONTHS, 'tomorrow', 'tonight', 'today', 'morning', 'afternoon', 'evening'];
const UNIT_WORDS = ['seconds', 'minutes', 'hours', 'days', 'weeks', 'months'];

export function isMisspeltDay(typed: string): boolean {
  return CALENDAR_WORDS.some((word) => isSlipFor(word, typed));
}

export function isMisspeltUnit(typed: string): boolean {
  return UNIT_WORDS.some((word) => isSlipFor(word, typed));
}

/** A wrong letter, two in a long word, or two that changed places. */
function isSlipFor(word: string, typed: string): boolean {
  if (typed === word || typed.length < 4 || Math.abs(word.length - typed.length) > 2) return false;
  const isSwap = [...word].sort().join('') === [...typed].sort().join('');
  const allowed = isSwap || word.length >= 8 ? 2 : word.length >= 6 ? 1 : 0;
  return word[0] === typed[0] && distance(word, typed) <= allowed;
}
