import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forAll, range, solve, useSolvers } from './support.js';

useSolvers();

const textOf = (characters: string, minLength = 1) =>
  fc.string({ unit: fc.constantFrom(...characters), minLength, maxLength: 40, size: 'max' });

test.each([
  ['wrap --columns=10 123456 123 123 123456789012345 123', '123456 123\n123\n123456789012345\n123'],
  ['wrap --columns 5 😀😀 e\u0301e\u0301 x', '😀😀 e\u0301e\u0301\nx'],
  [`freq The cat's hat (the red one), "the" cat--the end.`, '1 The end hat one red\n2 cat\n3 the'],
  ["freq 😀 ｚ O'shea constructor __proto__", "1 O'shea __proto__ constructor ｚ 😀"],
  ['lzw encode aslakaslakQQl', "'#aslkQ' 0010100011000101000110100001000101010100011"],
  ["lzw encode aaaaaaa it's #1 | lzw decode", "aaaaaaa it's #1"],
  ['square The quick brown fox jumps over the lazy dog', 'tbjrd hruto eomhg qwpe unsl ifoa covz kxey'],
  ['square --decode aibcdefgh', 'abcdefghi'],
  ['square 👩‍👩‍👧🇳🇴👍🏽', '👩‍👩‍👧 🇳🇴 👍🏽'],
  ['jumpletters Zz 1 -27', 'Ay'],
  ['jumpletters a-b 1 1', 'b-c'],
  ['jumpletters a😀b 1 5 26000000000000000000002', 'b😀d'],
  ['jewels 😀a 😁😀Aa', '2'],
  ['basestrings 😀😀 😀😀😀', '("😀")'],
  ['basestrings abc abd', '()'],
  ['pairs ""[]() "f(x) and a][b" ends here', '"(["\n")]"'],
  ['pairs "" say "hi"', '""\n""'],
  ['pairs "()<>" a<b', '<\n'],
  ['echo f(x) | pairs ()', '(\n)'],
])('%s', async (command, result) => expect(await solve(command)).toBe(result));

test.each([
  ['lzw decode 0101', 'not coded'],
  ["lzw decode '#a' 012", '"2"'],
  ["lzw decode '#a' 011", 'end in "1"'],
  ["lzw decode '#a' 11", 'code 3'],
  ["lzw decode '#a' 00", 'code 0'],
  ['square --decode a bcd e', 'wrong length'],
  ['jumpletters Perl 1 2', '4 numbers'],
  ['pairs ([) x', '"([)"'],
  ['pairs ()', 'text'],
])('%s is refused', (command, reason) => expect(solve(command)).rejects.toThrow(reason));

test('wrap refills paragraphs and keeps blank lines', async () => {
  expect(await solve('wrap --columns 7', ['a b', 'c d e', '', ' ', 'f'])).toBe('a b c d\ne\n\n\nf');
});

test('wrap loses no word, and no line could hold the next', () =>
  forAll(fc.tuple(fc.integer({ min: 1, max: 12 }), textOf('ab ')), async ([columns, typed]) => {
    const text = `a${typed}`;
    const lines = (await solve(`wrap --columns ${columns} ${text}`)).split('\n');
    expect(lines.join(' ')).toBe(text.trim().replace(/ +/g, ' '));
    expect(lines.filter((line) => line.length > columns && line.includes(' '))).toEqual([]);
    expect(lines.slice(1).filter((line, at) => `${lines[at]} ${line.split(' ')[0]}`.length <= columns)).toEqual([]);
  }));

test('lzw round-trips any piped text, and its code can be typed back', () => {
  const awkward = textOf(`aab'"’#\\nu{}0| \t\n\x02\x03\u00a0\u2028😀\ud83d`);
  const anything = fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !text.includes('\r'));
  return forAll(
    fc.oneof(awkward, textOf('ab'), anything),
    async (text) => {
      expect(await solve('lzw encode | lzw decode', text.split('\n'))).toBe(text);
      expect(await solve(`lzw decode ${await solve('lzw encode', text.split('\n'))}`)).toBe(text);
    },
    300,
  );
});

test('square --decode undoes square', () =>
  forAll(textOf('abcD😀é'), async (text) => {
    expect(await solve(`square ${text} | square --decode`)).toBe(text.toLowerCase());
  }));

test('basestrings agrees with repeating every prefix', () => {
  const repeats = fc.integer({ min: 1, max: 12 });
  const cases = fc.tuple(fc.stringMatching(/^[ab]{1,4}$/), repeats, repeats, fc.constantFrom('', '', 'a', 'ba'));
  return forAll(cases, async ([base, m, n, tail]) => {
    const [a, b] = [base.repeat(m), base.repeat(n) + tail];
    const prefixes = range(1, a.length).map((length) => a.slice(0, length));
    const bases = prefixes.filter((prefix) => [a, b].every((word) => word.replaceAll(prefix, '') === ''));
    expect(await solve(`basestrings ${a} ${b}`)).toBe(`(${bases.map((one) => `"${one}"`).join(', ')})`);
  });
});
