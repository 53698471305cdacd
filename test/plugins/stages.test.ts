import { block, definePlugin } from 'eggnog-bot';
import { afterAll, expect, test } from 'vitest';
import { createTestBot } from 'eggnog-bot/testing';

const art = definePlugin({
  name: 'art',
  commands: {
    art: { summary: 'A block', run: () => block(['a', 'b', 'c']) },
    read: { summary: 'A pastime', run: () => 'piped' },
  },
});
const bot = await createTestBot({ plugins: ['stages', art] });
afterAll(() => bot.stop());

const fruit = ['red pear', 'Apple', 'fig', 'apple', 'fig'];
const upTo = (length: number) => Array.from({ length }, (_, at) => `${at + 1}`);

test.each([
  ['grep ^a', fruit, ['apple']],
  ['grep -i ^a', fruit, ['Apple', 'apple']],
  ['grep --invert p', fruit, ['fig', 'fig']],
  ['grep red p', fruit, ['red pear']],
  ['grep c++', ['c', 'c++'], ['c++']],
  ['grep zzz | sort | count', fruit, ['0']],
  ['sort', fruit, ['Apple', 'apple', 'fig', 'fig', 'red pear']],
  ['sort', ['10', '-2', '9.5', '9'], ['-2', '9', '9.5', '10']],
  ['sort', ['100000000000000000000', '99999999999999999999'], ['99999999999999999999', '100000000000000000000']],
  ['sort --numeric', ['10', 'x', '9'], ['x', '9', '10']],
  ['uniq', fruit, ['red pear', 'Apple', 'fig', 'apple']],
  ['uniq -c | sort -rn | head -1', fruit, ['2 fig']],
  ['head', upTo(12), upTo(10)],
  ['head -n 2', fruit, ['red pear', 'Apple']],
  ['tail 2', upTo(12), ['11', '12']],
  ['tail 0', fruit, []],
  ['tail 99', fruit, fruit],
  ['shuffle | sort', upTo(500), upTo(500)],
  ['choose', ['only, this'], ['only, this']],
  ['choose | count', fruit, ['1']],
  ['choose', ['', ' ', 'this', ''], ['this']],
  ['grep ^a -i', fruit, ['Apple', 'apple']],
  ['grep -c fig', fruit, ['2']],
  ['sort -u | count', fruit, ['4']],
  ['sort', ['1,000', '$200', '.5', '−3', '2e3'], ['−3', '.5', '$200', '1,000', '2e3']],
  ['sort 3, 1, 2', undefined, ['1', '2', '3']],
  ['sort b,a', undefined, ['a', 'b']],
])('%s', async (line, input, output) => {
  expect(await bot.run(line, { input })).toEqual(output);
});

test.each([
  ['sort -x', 'There is no option "-x".'],
  ['sort reverse', '"reverse" is one argument too many'],
  ['head three', 'n must be a whole number, not "three".'],
  ['grep', 'pattern is missing.'],
  ['head 0 | choose', 'There is nothing to choose from.'],
])('refuses %s', async (line, message) => {
  await expect(bot.run(line, { input: fruit })).rejects.toThrow(message);
});

test('every order and every choice comes up', async () => {
  const results = async (line: string) => {
    const seen = new Set();
    for (let round = 0; round < 200; round++) seen.add((await bot.run(line)).join(''));
    return seen;
  };
  expect(await results('shuffle a b c')).toEqual(new Set(['abc', 'acb', 'bac', 'bca', 'cab', 'cba']));
  expect(await results('choose red wine, beer, or tea?')).toEqual(new Set(['red wine', 'beer', 'tea']));
});

test.each([
  ['green tea | black coffee', ['green tea', 'black coffee']],
  ['salt or pepper|sugar, brown', ['salt or pepper', 'sugar, brown']],
  ['tea OR coffee?', ['tea', 'coffee']],
  ['tea/coffee', ['tea', 'coffee']],
  ['between tea and coffee', ['tea', 'coffee']],
  ['1,000 or 2,000', ['1,000', '2,000']],
  ['$1,000,000, 2,500', ['$1,000,000', '2,500']],
  ['1,000 2,000', ['1,000', '2,000']],
  ['1,5 or 2,5', ['1,5', '2,5']],
  ['100,200', ['100', '200']],
  ['"this or that" or black coffee', ['this or that', 'black coffee']],
  ['-v or -q', ['-v', '-q']],
  ['either tea or coffee', ['tea', 'coffee']],
  ['茶，咖啡', ['茶', '咖啡']],
  ['heads | tail', ['heads', 'tail']],
  ['watch tv | read a book', ['watch tv', 'read a book']],
  ['eat | sleep | read', ['eat', 'sleep', 'read']],
  ['tea coffee | count', ['1']],
  ['tea,coffee | count', ['1']],
  ['tea | coffee | grep -c e', ['1']],
])('choose %s', async (typed, choices) => {
  const seen = new Set();
  for (let round = 0; round < 60; round++) seen.add((await bot.run(`choose ${typed}`)).join());
  expect(seen).toEqual(new Set(choices));
});

test('in a chat a block stays a block, and an empty result is said to be so', async () => {
  expect(await bot.say('!art | head 2')).toEqual(['a', 'b']);
  expect(await bot.say('!uniq a b c | head 2')).toEqual(['ann, a · b']);
  expect(await bot.say('!art | grep z')).toEqual(['ann, No lines came out.']);
});

test('a pattern that never ends is stopped', async () => {
  await expect(bot.run('grep (a+)+$', { input: [`${'a'.repeat(300)}!`] })).rejects.toThrow('That took too long');
});
