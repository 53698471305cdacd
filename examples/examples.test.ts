import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { createTestBot, runExamples } from 'eggnog-bot/testing';
import { expect, onTestFinished, test } from 'vitest';
import announcer from './announcer.js';
import autoVoice from './auto-voice.js';
import counter from './counter.js';
import dice from './dice.js';
import greeting from './greeting.js';
import issueLinks from './issue-links.js';
import polite from './polite.js';
import poll from './poll.js';
import quotes from './quotes.js';
import weather from './weather.js';
import webhook from './webhook.js';

async function botWith(plugin, options = {}, ...builtIns) {
  const bot = await createTestBot({ plugins: [plugin, ...builtIns], options: { [plugin.name]: options } });
  onTestFinished(() => bot.stop());
  return bot;
}

test('dice have as many sides as the option says', async () => {
  expect(await runExamples(dice)).toEqual(['roll 2']);
  expect(await (await botWith(dice, { sides: 2 })).run('roll 20')).toEqual([
    expect.stringMatching(/^([12] \+ ){19}[12] = \d+$/),
  ]);
  await expect(botWith(dice, { sides: 1 })).rejects.toThrow('plugins.dice.sides must be a whole number from 2');
});

test('the counter survives a restart', async () => {
  expect(await runExamples(counter)).toEqual(['tally coffee']);
  const bot = await botWith(counter);
  await bot.say('!tally tea');
  await bot.restart();
  expect(await bot.say('!tally tea')).toEqual(['ann, tea: 2']);
});

test('the announcer speaks on the hour', async () => {
  const bot = await botWith(announcer, { network: 'test', channel: '#test', text: 'Stretch!' });
  expect(await bot.advance(59 * 60_000)).toEqual([]);
  expect(await bot.advance(61 * 60_000)).toEqual(['Stretch!', 'Stretch!']);
});

test("the filter covers other plugins' replies", async () => {
  expect(await (await botWith(polite)).say('!echo Bah, Humbug!')).toEqual(['ann, Bah, ******!']);
});

test('the weather comes from a service that may know nothing, or never answer', async () => {
  const server = createServer(({ url }, response) => {
    if (url === '/?city=Troms%C3%B8+%26+co') response.end('{ "celsius": -3 }');
    else if (url !== '/?city=slow') response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/`;
  const bot = await botWith(weather, { url, timeoutMs: 9000 });
  expect(await bot.run('weather Tromsø & co')).toEqual(['Tromsø & co: -3 °C']);
  await expect(bot.run('weather Atlantis')).rejects.toThrow('I know no city called Atlantis.');
  await expect((await botWith(weather, { url, timeoutMs: 50 })).run('weather slow')).rejects.toThrow('not answering');
});

test('toupper calls C from a worker', async () => {
  expect(await runExamples(fileURLToPath(new URL('toupper.ts', import.meta.url)))).toEqual(['toupper blåbær']);
});

test('auto-voice voices those who are logged in, where it may and is wanted', async () => {
  const bot = await botWith(autoVoice, {}, 'admin');
  await bot.join({ nick: 'ann', account: 'ann' });
  await bot.join({ nick: 'bob' });
  await bot.run('set auto-voice.enabled false', { role: 'op', nick: 'olga', channel: '#quiet' });
  await bot.join({ nick: 'ann', account: 'ann', channel: '#quiet' });
  expect(bot.sentRaw).toEqual(['MODE #test +v ann']);
  await bot.mode('-o eggnog');
  await bot.join({ nick: 'carol', account: 'carol' });
  expect(JSON.stringify(bot.logs)).toContain('carol got no voice.');
});

test('anyone adds a quote, and only an operator removes one', async () => {
  expect(await runExamples(quotes)).toEqual(['quote 1']);
  const bot = await botWith(quotes);
  await bot.run('quote add Bah');
  await expect(bot.run('quote remove 1')).rejects.toThrow('Only channel operators');
  expect(await bot.run('quote remove 1', { role: 'op' })).toEqual(['Removed.']);
  expect(await bot.run('quote add Humbug')).toEqual(['That is quote 2.']);
  expect(await bot.run('quote 1')).toEqual(['There is no quote 1.']);
});

test('the poll asks for its choices, and counts each person once', async () => {
  const bot = await botWith(poll);
  expect(await bot.say('!poll Drink?')).toEqual(['ann, What are the choices? Put commas between them.']);
  expect(await bot.say('tea, eggnog')).toEqual(['ann, Drink? Say 1 for tea, 2 for eggnog.']);
  for (const [nick, vote] of [
    ['ann', '1'],
    ['ann', '2'],
    ['bob', '2'],
    ['carol', '3'],
  ])
    await bot.say(vote, { nick });
  expect(await bot.advance(120_000)).toEqual(['ann, Result: tea 0, eggnog 2']);
  await bot.say('!poll Again?');
  expect(await bot.advance(60_000)).toEqual(['ann, A poll needs 2 to 9 choices.']);
});

test('the greeting comes at nine, local time', async () => {
  // The clock starts at noon UTC.
  const bot = await botWith(greeting, { network: 'test', channel: '#test', timezone: 'America/New_York' });
  expect(await bot.advance(119 * 60_000)).toEqual([]);
  await bot.advance(25 * 3_600_000);
  expect(bot.sent).toMatchObject(Array(2).fill({ to: '#test', as: 'action', text: 'wishes you a good morning' }));
});

test('#123 gets a link, and a command that holds it still runs', async () => {
  const bot = await botWith(issueLinks, { tracker: 'https://example.org/i' });
  expect((await bot.say('see #12, #34 and #12, not a#5')).join().match(/https\S+/g)).toEqual([
    'https://example.org/i/12',
    'https://example.org/i/34',
  ]);
  expect(await bot.say('!echo look at #12')).toContain('ann, look at #12');
});

test('the webhook announces only what is signed', async () => {
  const bot = await botWith(webhook, { secret: 'hush-hush', network: 'test', channel: '#test' });
  const post = async (secret: string, body = 'v2 is out') => {
    const headers = { 'x-signature': createHmac('sha256', secret).update(body).digest('hex') };
    return (await bot.visit('/hooks/announce', { body, headers })).status;
  };
  expect([await post('guess'), await post('hush-hush', 'x'.repeat(301)), await post('hush-hush')]).toEqual([
    401, 413, 200,
  ]);
  expect(bot.sent).toMatchObject([{ to: '#test', text: 'News: v2 is out' }]);
  await bot.disconnect();
  expect(await post('hush-hush')).toBe(503);
});

test('each example is under 40 lines', () => {
  const lengthOf = (name: string) =>
    readFileSync(new URL(name, import.meta.url), 'utf8')
      .trimEnd()
      .split('\n').length;
  const names = readdirSync(new URL('.', import.meta.url)).filter((name) => !name.includes('.test.'));
  expect(names.filter((name) => lengthOf(name) >= 40)).toEqual([]);
});

test('an example that does not hold is reported', async () => {
  const wrong = { name: 'wrong', commands: { two: { run: () => '3', examples: [{ input: 'two', output: '2' }] } } };
  await expect(runExamples(wrong)).rejects.toThrow('two: wanted "2", got "3"');
});
