// What a hostile user might type, made from the bot's own list of commands.
import { times } from './figures.js';

const LINE_BYTES = 430;
const MAX_STAGES = 8;
const UNITS = [
  'a',
  'ab ',
  '9',
  '1 ',
  '\u0301\u0323',
  '😀',
  '👩‍👩‍👧',
  '🇳🇴',
  'ﷺ',
  'İ',
  '(',
  '{a,b}',
  ' .',
  '%',
  '\u202e',
  '<b>',
  '"',
];
const ODD_WORDS = [
  '0',
  '-1',
  '1e999',
  '9**9**9',
  '*',
  '__proto__',
  '$*',
  's/(a*)*b/x/',
  '(.*)*x',
  'every',
  'user1',
  '#bench',
];
const LISTS = ['seq 1 .. 200000', 'seq 200000 .. 1', 'identity 1000', 'factorial 20000', 'expand {1..100}{1..100}'];
const KEEPERS = ['learn', 'alias', 'tell', 'remind', 'wish'];

/** The same numbers from 0 to 1 for the same seed (mulberry32). */
function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const numbersIn = (text) => (text.match(/\d[\d,]*/g) ?? []).map((number) => number.replaceAll(',', ''));

/** Returns the function that makes the next line. Every command gets its turn before any gets another. */
export function hostileLines(commands, seed) {
  const random = randomFrom(seed);
  const below = (bound) => Math.floor(random() * bound);
  const pick = (list) => list[below(list.length)];
  const anyOf = (...makers) => pick(makers)();
  const deck = [];
  const aliases = [];
  let names = 0;

  function nextCommand() {
    if (deck.length === 0) deck.push(...commands);
    return deck.splice(below(deck.length), 1)[0];
  }

  const longWord = () => pick(UNITS).repeat(1 + below(60));
  const largest = ({ limits }) => pick(numbersIn(limits.join(' '))) ?? '999999999';

  /** Its example with the largest values, or with its last word left to the pipe, or mere noise. */
  function stage(command, isPiped) {
    const example =
      pick(command.examples)
        ?.input.split(' | ')
        .find((one) => one.startsWith(command.name)) ?? command.name;
    const word = () =>
      anyOf(
        longWord,
        () => largest(command),
        () => pick([...ODD_WORDS, ...command.options]),
      );
    const cut = (words) =>
      example
        .split(' ')
        .slice(0, Math.max(command.name.split(' ').length, words))
        .join(' ');
    if (isPiped)
      return anyOf(
        () => command.name,
        () => cut(2),
        () => cut(example.split(' ').length - 1),
        () => `${command.name} ${word()}`,
      );
    return anyOf(
      () => example,
      () => example.replace(/(?<= .*)\d+/g, () => largest(command)),
      () => `${cut(2)} ${longWord()}`,
      () => [command.name, ...times(below(4), word)].join(' '),
    );
  }

  /** Stages that blow a few characters up to just under one of the command's limits, or to the most that a pipe holds. */
  function swollen(command) {
    const unit = pick(UNITS);
    const wanted = Math.min(4_000_000, Number(pick([largest(command), 4_000_000, 200_000, 10_000])));
    const stages = [`echo ${unit.repeat(10)}x`];
    for (let length = unit.length * 10 + 1; stages.length < 5 && length * 2 <= wanted;) {
      const factor = Math.min(25, Math.floor(wanted / length));
      stages.push(`sed s/.+/${'$&'.repeat(factor)}/`);
      length *= factor;
    }
    return stages;
  }

  function pipe() {
    const command = nextCommand();
    const source = anyOf(
      () => [],
      () => swollen(command),
      () => swollen(command),
      () => [pick(LISTS)],
      () => aliases.slice(-1),
    );
    const rest = times(pick([0, 0, 1, 2]), () => stage(pick(commands), true));
    return [...source, stage(command, source.length > 0), ...rest].slice(0, MAX_STAGES).join(' | ');
  }

  function alias() {
    const inner = () => pick(aliases) ?? 'echo';
    const body = anyOf(
      pipe,
      () => `${pick(['echo', 'head 0', inner(), nextCommand().name])} ${pick(['$*', '$* ']).repeat(1 + below(120))}`,
      () => times(1 + below(7), () => `${inner()} ${'$* '.repeat(below(6))}`).join('| '),
      () => swollen(nextCommand()).join(' | '),
    );
    aliases.push(`w${++names}`);
    return `alias ${aliases.at(-1)} = ${body}`;
  }

  const call = () => `${pick(aliases.slice(-20)) ?? 'echo'} ${anyOf(longWord, () => 'a b '.repeat(50))}`;
  const keep = () => `${pick(KEEPERS)} ${pick(['me in 1s', `n${++names} =`, `user${below(50)}`])} ${longWord()}`;
  const chatter = () =>
    anyOf(
      longWord,
      () => `${longWord()}++`,
      () => 's/(.*)*(.*)*x$/$&$&/g',
      () => `s/./${'$&'.repeat(100)}/g`,
    );

  return () => {
    const line = random() < 0.1 ? chatter() : `!${anyOf(pipe, pipe, pipe, pipe, pipe, alias, call, keep)}`;
    return Buffer.from(line).subarray(0, LINE_BYTES).toString();
  };
}
