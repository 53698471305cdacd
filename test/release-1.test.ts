import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder, testBot } from './support/bot.js';

const owner = { nick: 'olga', role: 'owner' } as const;

/** A copy of the plugin and the state that the first release left. */
function oldHome() {
  const dir = folder();
  cpSync(new URL('release-1', import.meta.url), dir, { recursive: true });
  return (options = { './links.mjs': {} }) => testBot({ dir, options, config: { stateDir: 'state' } });
}

test('a plugin of the first release keeps its name, its commands and its state', async () => {
  const bot = await oldHome()({ './links.mjs': {}, links: {} });
  expect(await bot.run('title home')).toEqual(['https://example.org']);
  expect(await bot.run('roll')).toEqual(['four']);
  expect(await bot.run('set match')).toEqual(['game, set and match']);
  expect(await bot.say('links?')).toEqual(['ann, ask me']);
  expect(await bot.run('tools:roll 1d1')).toEqual([expect.stringContaining('1')]);
  expect(
    bot.logs.filter(({ text }) => text.startsWith('./links.mjs takes')).map(({ text }) => text.split(' from')[0]),
  ).toEqual(
    expect.arrayContaining(
      ['the command roll', 'the command set', 'the name links'].map((name) => `./links.mjs takes ${name}`),
    ),
  );
});

test('its state outlasts a spell of the built-in of its name', async () => {
  const start = oldHome();
  const builtIn = await start({ links: {} });
  await expect(builtIn.run('title home')).rejects.toThrow();
  await builtIn.stop();
  expect(await (await start()).run('title home')).toEqual(['https://example.org']);
});

test('all that the built-ins stored is there', async () => {
  const bot = await oldHome()();
  expect(await bot.run('docs')).toEqual(['https://docs.raku.org']);
  await expect(bot.run('forget docs')).rejects.toThrow('locked');
  expect(await bot.run('scores raku')).toEqual(['« raku » points: main: 1']);
  expect((await bot.run('seen carol')).join()).toContain('good night');
  expect((await bot.run('wishes')).join()).toContain('kite');
  expect((await bot.say('morning', { nick: 'bob' })).join()).toContain('the build is green');
  expect(await bot.say('!maze')).toEqual([]);
  expect(await bot.say('!echo hi', { userId: 'x@spam.example' })).toEqual([]);
  expect((await bot.advance(2 * 86_400_000)).join()).toContain('stretch');
});

test('a fact or alias keeps its name from a newer command, which no new one can take', async () => {
  const bot = await oldHome()();
  expect([await bot.run('version'), await bot.run('ping')]).toEqual([['6.d'], ['pang']]);
  expect(await bot.run('basics:ping')).toEqual(['pong']);
  await bot.run('unalias ping');
  expect(await bot.run('ping')).toEqual(['pong']);
  await expect(bot.run('alias ping = echo pang')).rejects.toThrow('already a command');
  await expect(bot.run('learn purge = no')).rejects.toThrow('already a command');
});

test("an old alias is a plain user's, unless its author calls it", async () => {
  const bot = await oldHome()();
  await expect(bot.run('hush', owner)).rejects.toThrow("someone else's");
  await expect(bot.run('ignored', { nick: 'otto', role: 'owner' })).rejects.toThrow("someone else's");
  expect(await bot.run('ignored', owner)).toEqual(['mask:*!*@spam.example']);
});
