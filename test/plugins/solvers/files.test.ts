import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folder, testBot } from '../../support/bot.js';
import { forAll, range } from './support.js';

async function withLibrary(files: Record<string, string | Buffer>) {
  const libraryDir = folder(files);
  return { libraryDir, bot: await testBot({ plugins: ['solvers'], config: { libraryDir } }) };
}

test('read, lines and files show the library, and nothing else', async () => {
  const numbers = range(1, 250_000).map((n) => `L${n}`);
  const { bot } = await withLibrary({
    'long.txt': numbers.join('\r\n'),
    'a b/c.txt': 'one\n\n two\n',
    'empty.txt': '',
  });
  expect(await bot.run('files')).toEqual(['a b/c.txt', 'empty.txt', 'long.txt']);
  expect(await bot.run('read "a b/c.txt"')).toEqual(['one', '', ' two']);
  expect(await bot.run('lines long.txt 249999 300000')).toEqual(['L249999', 'L250000']);
  expect(JSON.stringify(await bot.run('lines long.txt 10001 210000'))).toBe(
    JSON.stringify(numbers.slice(10_000, 210_000)),
  );
  await expect(bot.run('lines long.txt 10000 210000')).rejects.toThrow('200,000 lines');
  await expect(bot.run('read long.txt')).rejects.toThrow('200,000 lines');
  await expect(bot.run('lines long.txt 250001 250002')).rejects.toThrow('only 250,000 lines');
  await expect(bot.run('lines long.txt 3 2')).rejects.toThrow('earlier');
  await expect(bot.run('read Long')).rejects.toThrow('Did you mean long.txt?');
  expect(await bot.run('lines long.txt 2-3')).toEqual(['L2', 'L3']);
  await expect(bot.run('read empty.txt')).rejects.toThrow('empty');
  for (const command of ['read ../x', 'lines ../x 1 2', 'wordsearch --words ../x abc']) {
    await expect(bot.run(command)).rejects.toThrow('outside the library');
  }
});

test('read takes 4,000,000 characters and no more', async () => {
  const { bot } = await withLibrary({ 'most.txt': 'x'.repeat(4_000_000), 'more.txt': `x\n${'x'.repeat(3_999_999)}` });
  expect((await bot.run('read most.txt'))[0]).toHaveLength(4_000_000);
  await expect(bot.run('read more.txt')).rejects.toThrow('4,000,000 characters');
});

test('wordsearch reads a grid and a word list however they are written', async () => {
  const { bot } = await withLibrary({
    'words.txt': Buffer.from('\ufeffÉté \r\n\r\nnet\r\nοδός\r\n', 'utf16le'),
    'none.txt': '',
  });
  const search = 'wordsearch --min 3 --words words.txt';
  expect(await bot.run(`${search} ÉTÉ TEN`)).toEqual(['net', 'été']);
  expect(await bot.run(search, { input: ['É T É', '', 't,e,n'] })).toEqual(['net', 'été']);
  expect(await bot.run(`echo ÉTÉ TEN | ${search}`)).toEqual(['net', 'été']);
  expect(await bot.run(`${search} ΣΌΔΟ`)).toEqual(['οδός']);
  await expect(bot.run('wordsearch --words none.txt ABC')).rejects.toThrow('holds no words');
  await expect(bot.run(`${search} ABC DE`)).rejects.toThrow('"DE"');
});

test('wordsearch finds the letters between whatever rules a grid', async () => {
  const { bot } = await withLibrary({ 'words.txt': 'cat\ndog\nao' });
  const search = (input: string[]) => bot.run('wordsearch --min 2 --words words.txt', { input });
  for (const grid of [
    ['C|A|T', 'D|O|G'],
    ['C-A-T', 'D-O-G'],
    ['+---+---+---+', '| C | A | T |', '+---+---+---+', '| D | O | G |', '+---+---+---+'],
    ['│C│A│T│', '├─┼─┼─┤', '│D│O│G│'],
    ['CAT,DOG'],
    ['C A T / D O G'],
  ]) {
    expect(await search(grid), grid.join()).toEqual(['ao', 'cat', 'dog']);
  }
  expect(await search(['CA-T', 'DOG-'])).toEqual(['ao', 'dog']);
});

test('wordsearch agrees with trying every word in every place', async () => {
  const { bot, libraryDir } = await withLibrary({});
  const grids = fc.array(fc.stringMatching(/^[abc]{4}$/), { minLength: 1, maxLength: 5 });
  const dictionaries = fc.uniqueArray(fc.stringMatching(/^[abc]{1,5}$/), { minLength: 15, maxLength: 40 });
  await forAll(fc.tuple(grids, dictionaries), async ([grid, words]) => {
    writeFileSync(join(libraryDir, 'words.txt'), words.join('\n'));
    const rays = range(0, 19).flatMap((cell) =>
      [0, 1, 2, 3, 5, 6, 7, 8].map((way) =>
        range(0, 4)
          .map(
            (step) =>
              grid[(cell >> 2) + step * (Math.floor(way / 3) - 1)]?.[(cell % 4) + step * ((way % 3) - 1)] ?? '.',
          )
          .join(''),
      ),
    );
    const found = words.filter((word) => word.length >= 2 && rays.some((ray) => ray.startsWith(word))).sort();
    expect(await bot.run(`wordsearch --min 2 --words words.txt ${grid.join(' ')}`)).toEqual(
      found.length ? found : ['no words'],
    );
  });
});

test('source finds the file of every built-in command', async () => {
  const bot = await testBot();
  for (const { name } of bot.info.plugins().flatMap(({ commands }) => commands)) {
    expect((await bot.run(`source ${name}`)).join('\n')).toContain(name);
  }
  const primes = readFileSync('src/plugins/solvers/primes.ts', 'utf8');
  expect(`${(await bot.run('source SEXY')).join('\n')}\n`).toBe(primes);
  expect(await bot.run('source karma')).toEqual(await bot.run('source scores'));
  await expect(bot.run('source sexi')).rejects.toThrow('sexy');
});

test("source does not show another author's plugin", async () => {
  const bot = await testBot({
    plugins: ['solvers', { name: 'mine', commands: { top: { summary: 'Mine', run: () => 'x' } } }],
  });
  await expect(bot.run('source top')).rejects.toThrow('not built in');
});
