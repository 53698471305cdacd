import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const WORDS = [
  ...'0 1 -1 2 3 12 007 1.5 1e18 1e999 -0 NaN Inf ∞ 99999999999999999999 0x10 * ** ! ^ .. ... -> + - = / % , ; | ( ) [ ] { }'.split(
    ' ',
  ),
  ...'(1,2) {a,b} {1..3} a Zoë bob #test ../x santa.txt __proto__ constructor $1 $* s/a/b/ in 10m at 17:00 encode decode'.split(
    ' ',
  ),
  ...['""', '"', "'", '\\', '--', '\0', '\x01', '\u0301', '\ud83d', '😀', '\u202e', '<b>'],
];

test('no line makes a built-in command fail, whatever it is given or piped', async () => {
  const bot = await testBot();
  const commands = bot.info.plugins().flatMap((plugin) => plugin.commands);
  const stage = fc
    .constantFrom(...commands)
    .chain(({ name, options }) =>
      fc.array(fc.constantFrom(...WORDS, ...options), { maxLength: 4 }).map((words) => [name, ...words].join(' ')),
    );
  const lines = fc.sample(fc.array(stage, { minLength: 1, maxLength: 2 }), { seed: 1225, numRuns: 3000 });
  for (const [at, stages] of lines.entries()) {
    await bot.say(`!${stages.join(' | ')}`, { nick: `user${at % 50}`, private: at % 5 === 0 });
    expect(bot.logs.splice(0), stages.join(' | ')).toEqual([]);
  }
});

test.each([
  [`echo ${'a'.repeat(10)}${' | sed s/a/aaaaaaaaaa/g'.repeat(7)}`, 'at most 4,000,000 characters'],
  [`echo 9${' | factorial'.repeat(7)}`, '20,000'],
  [`echo {a,b}${' | sed s/.+/$&$&$&/'.repeat(6)} | expand`, '10,000'],
])('eight stages that each multiply their input are refused (%#)', async (line, limit) => {
  await expect((await testBot()).run(line)).rejects.toThrow(limit);
});
