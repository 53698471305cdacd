import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';

const SONG = 'Snow Song\n\none a\none b\n\nChorus:\nla la\n\ntwo a\ntwo b\n';
const SUNG = ['♪ Snow Song', 'one a', 'one b', '  la la', 'two a', 'two b', '  la la'];

async function choir(files: Record<string, string | Buffer> = { 'snow-song.txt': SONG }) {
  const dir = folder(files);
  return { dir, bot: await testBot({ plugins: ['carols'], options: { carols: { dir } } }) };
}

test('sings the verses in order, each with the chorus', async () => {
  const { bot } = await choir();
  expect(await bot.run('sing snow song')).toEqual(SUNG);
  expect(await bot.run('sing snow song 2')).toEqual(['two a', 'two b', '  la la']);
  await expect(bot.run('sing snow 3')).rejects.toThrow('Snow Song has 2 verses, so no verse 3.');
  await expect(bot.run('sing snow 0')).rejects.toThrow('no verse 0.');
});

test.each([
  ['jingel bels', 'Jingle Bells'],
  ['jinglebells', 'Jingle Bells'],
  ['three kings', 'We Three Kings'],
  ['Oh come, all ye faithfull', 'O Come, All Ye Faithful'],
])('%s is %s', async (typed, title) => {
  const bot = await testBot({ plugins: ['carols'] });
  expect((await bot.run(`sing ${typed}`))[0]).toBe(`♪ ${title}`);
});

test('a whole carol is paged', async () => {
  const bot = await testBot({ plugins: ['carols'] });
  expect(await bot.say('!sing jingle')).toEqual([
    '♪ Jingle Bells',
    'Dashing through the snow',
    expect.stringContaining('!more'),
  ]);
  expect((await bot.say('!more'))[0]).toBe("O'er the fields we go,");
});

test('a new file adds a carol at once', async () => {
  const { bot, dir } = await choir({});
  await expect(bot.run('sing psalm 98')).rejects.toThrow('matches no carol. I know: jingle bells, o come');
  writeFileSync(join(dir, 'Psalm 98.txt'), 'Refrain: sing\n\nverse a\nverse b');
  expect(await bot.run('sing')).toEqual([expect.stringContaining('psalm 98')]);
  expect(await bot.run('sing psalm 98')).toEqual(['♪ psalm 98', '  sing', 'verse a', 'verse b', '  sing']);
});

test.each([
  Buffer.from(`\ufeff${SONG.replaceAll('\n', ' \r\n')}`, 'utf16le'),
  `\n\n${SONG.replace('\nChorus:', '[CHORUS]')}\n(chorus)\n`,
  `${SONG}\nChorus:\nla la`,
  SONG.replace('Song\n', 'Song\n=========\n'),
  SONG.replace('Song\n\n', 'Song\n---------\n'),
  `# ${SONG.replace('\n\none', '\nVerse 1:\none').replace('two a', '2. two a')}(Repeat chorus)`,
])('reads the file however it was typed and saved (%#)', async (file) => {
  const { bot } = await choir({ 'snow-song.txt': file });
  expect(await bot.run('sing snow')).toEqual(SUNG);
});

test.each([
  ['', 'bad.txt has no verse.'],
  [`${SONG}\nChorus:\nother`, 'bad.txt has two choruses that differ.'],
  ['a\nb\n\nChorus:\n\nla\nla', 'bad.txt has no words directly under "Chorus:".'],
])('a faulty file stops the plugin from loading (%#)', async (file, message) => {
  await expect(choir({ 'bad.txt': file })).rejects.toThrow(message);
});
