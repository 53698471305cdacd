import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { createTestBot, runExamples } from 'eggnog-bot/testing';
import { expect, onTestFinished, test } from 'vitest';
import announcer from './announcer.js';
import counter from './counter.js';
import dice from './dice.js';
import polite from './polite.js';
import weather from './weather.js';

async function botWith(plugin, options = {}) {
  const bot = await createTestBot({ plugins: [plugin], options: { [plugin.name]: options } });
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

test('an example that does not hold is reported', async () => {
  const wrong = { name: 'wrong', commands: { two: { run: () => '3', examples: [{ input: 'two', output: '2' }] } } };
  await expect(runExamples(wrong)).rejects.toThrow('two: wanted "2", got "3"');
});
