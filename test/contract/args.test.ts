import { arg, command, definePlugin } from 'eggnog-bot';
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const showing = (args) =>
  command({
    summary: 'Show the arguments',
    args,
    run: (values) => JSON.stringify(values, (_, one) => (typeof one === 'bigint' ? `${one}n` : one)),
  });
const plugin = definePlugin({
  name: 'shapes',
  commands: {
    words: showing({ word: arg.words(), dryRun: arg.flag(), seed: arg.integer().optional().named() }),
    order: showing({
      quantity: arg.integer({ min: 1, max: 9 }).default(1),
      item: arg.text({ max: 12 }),
      loud: arg.flag(),
    }),
    size: showing({ width: arg.integer().default(10), height: arg.integer().default(10) }),
    kinds: showing({
      big: arg.bigint(),
      real: arg.number(),
      way: arg.choice(['up', 'down']),
      to: arg.fuzzy(['North', 'South']).map(({ candidate }) => candidate),
    }),
    plain: { summary: '', run: ({ text }) => `[${text}]` },
  },
});
const run = async (line: string) => (await (await testBot({ plugins: [plugin] })).run(line))[0];

test.each([
  [`words a "b c" “d e” 'f g' ‘h i’ ""`, { word: ['a', 'b c', 'd e', 'f g', 'h i', ''], dryRun: false }],
  [`words don't "stop 5" tall" "a"b`, { word: ["don't", 'stop 5', 'tall"', '"a"b'], dryRun: false }],
  ['words -5 --seed=-1 b --dry-run', { word: ['-5', 'b'], dryRun: true, seed: -1 }],
  ['words --seed 7 "--seed" -- --dry-run', { word: ['--seed', '--dry-run'], dryRun: false, seed: 7 }],
  ['order --loud 2 a  "b" --c', { quantity: 2, item: 'a  "b" --c', loud: true }],
  ['order toy car', { quantity: 1, item: 'toy car', loud: false }],
  [`order ${'😀'.repeat(12)}`, { quantity: 1, item: '😀'.repeat(12), loud: false }],
  ['kinds 12345678901234567890 -1.5e2 UP norht', { big: '12345678901234567890n', real: -150, way: 'up', to: 'North' }],
])('%s', async (line, values) => expect(JSON.parse(await run(line))).toEqual(values));

test.each([
  ['words', 'word is missing. Usage: words <word…> [--dry-run] [--seed N]'],
  ['words a --sede 1', 'There is no option --sede. Did you mean --seed?'],
  ['words a --seed', '--seed needs a value.'],
  ['words a --dry-run=1', '--dry-run takes no value.'],
  ['order 10 bats', 'quantity must be a whole number (1 to 9), not "10".'],
  ['order a very long item', 'item is too long: the limit is 12 characters.'],
  ['size x', 'width must be a whole number'],
  ['size 1 2 3', '"3" is one argument too many. Usage: size [width] [height]'],
  ['kinds 1 1e999 up North', 'real must be a number'],
  ['kinds 1 1 dwon North', 'Did you mean down?'],
  ['kinds 1 1 up East', '"East" matches no to (North, South).'],
])('%s is refused', (line, message) => expect(run(line)).rejects.toThrow(message));

test('a command that declares no arguments gets its line as text', async () => {
  expect(await run('plain  --as "typed"')).toBe('[--as "typed"]');
});
