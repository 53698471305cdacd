import { definePlugin, table, UserError } from 'eggnog-bot';
import { createTestBot } from 'eggnog-bot/testing';
import { describe, expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const never = () => new Promise<never>(() => {});

describe('hooks', () => {
  test('each hears its own kind of event, with who and where', async () => {
    const heard: string[] = [];
    const names = ['message', 'addressed', 'mention', 'action', 'join', 'part', 'quit', 'nick', 'kick', 'connect'];
    const on = Object.fromEntries(
      names.map((name) => [
        name,
        (event, ctx) => void heard.push(`${name} ${ctx.nick} ${ctx.channel} ${Object.values(event)}`),
      ]),
    );
    const bot = await testBot({ plugins: [{ name: 'ear', on }] });
    await bot.join();
    await bot.say('good old Eggnog!');
    await bot.say('eggnogs are nice');
    await bot.say('eggnog: what now');
    await bot.act('waves');
    await bot.rename('anne');
    await bot.kick('anne', { nick: 'op' }, 'enough');
    await bot.part({ nick: 'op' }, 'bye');
    await bot.quit({ nick: 'bob' }, 'gone');
    expect(heard).toEqual([
      'connect eggnog undefined ',
      'join eggnog #test true',
      'join ann #test false',
      'message ann #test good old Eggnog!,false,false',
      'mention ann #test good old Eggnog!',
      'message ann #test eggnogs are nice,false,false',
      'message ann #test eggnog: what now,true,false',
      'addressed ann #test what now',
      'action ann #test waves',
      'nick ann undefined anne,#test',
      'kick op #test anne,enough',
      'part op #test false,bye',
      'quit bob undefined gone,#test',
    ]);
  });

  test('one can pass, consume or reply, at once or later', async () => {
    const verdicts = { pass: undefined, consume: true, reply: 'mine' };
    const plugin = definePlugin({
      name: 'gate',
      on: {
        message: ({ text }) =>
          text.endsWith('later') ? Promise.resolve(verdicts[text.split(' ')[1]]) : verdicts[text.split(' ')[1]],
      },
    });
    const bot = await testBot({ plugins: [plugin] });
    for (const when of ['now', 'later']) {
      expect(await bot.say(`!echo pass ${when}`)).toEqual([`ann, pass ${when}`]);
      expect(await bot.say(`!echo consume ${when}`)).toEqual([]);
      expect(await bot.say(`!echo reply ${when}`)).toEqual(['ann, mine']);
    }
  });

  test('a filter rewrites or drops every outgoing line, once', async () => {
    const filter = definePlugin({ name: 'marks', filter: (text) => (text === 'drop' ? null : `${text}!`) });
    const long = { name: 'long', commands: { long: { run: () => ({ kind: 'block', lines: Array(14).fill('x') }) } } };
    const bot = await testBot({ plugins: [filter, long] });
    expect(await bot.say('!echo hi')).toEqual(['ann, hi!']);
    expect(await bot.say('!echo drop')).toEqual([]);
    await bot.say('!long');
    expect((await bot.say('!more'))[0]).toBe('x!');
  });
});

describe('a faulty plugin', () => {
  const fail = () => {
    throw new Error('private detail');
  };

  test.each([fail, async () => fail(), () => ({ not: 'a reply' }), () => Promise.reject(undefined)])(
    'gives the user a neutral line, and the log the cause (%#)',
    async (run) => {
      const bot = await testBot({ plugins: [{ name: 'faulty', commands: { boom: { run } } }] });
      expect(await bot.say('!boom')).toEqual(['ann, Sorry, something went wrong. It is in my log.']);
      expect(bot.logs).toEqual([{ level: 'error', source: 'faulty', text: expect.stringContaining('boom failed') }]);
      expect(await bot.say('!echo alive')).toEqual(['ann, alive']);
    },
  );

  test('with a throwing hook, filter, resolver and timer harms no other', async () => {
    const setup = ({ timers }) => timers.every(1000, fail);
    const bot = await testBot({
      plugins: [{ name: 'faulty', on: { message: fail }, filter: fail, resolve: fail, setup }],
    });
    expect(await bot.say('!echo alive')).toEqual(['ann, alive']);
    expect(await bot.say('!nothing')).toEqual([]);
    await bot.advance(2000);
    const failed = bot.logs.map(({ source, text }) => `${source} ${text.split(' failed')[0]}`);
    expect(new Set(failed)).toEqual(
      new Set(['faulty on.message', 'faulty filter', 'faulty resolve', 'faulty A timer']),
    );
    expect(failed.filter((one) => one.includes('timer'))).toHaveLength(2);
  });

  test('that never resolves times out, and holds nobody up', async () => {
    let signal: AbortSignal | undefined;
    const hang = { run: (_, ctx) => ((signal = ctx.signal), never()) };
    const bot = await testBot({ plugins: [{ name: 'slow', commands: { hang }, on: { message: never } }] });
    const hanging = bot.say('!hang');
    expect(await bot.say('!echo meanwhile', { nick: 'bob' })).toEqual(['bob, meanwhile']);
    expect(await bot.say('!uptme', { nick: 'bob' })).toEqual([expect.stringContaining('Did you mean uptime?')]);
    await bot.advance(10_000);
    expect(await hanging).toEqual(['ann, That took too long: the time limit is 10 seconds.']);
    expect(signal?.aborted).toBe(true);
  });

  test.each([
    [{ on: { mesage() {} } }, 'on.mesage is not known. Did you mean message?'],
    [{ comands: {} }, 'comands is not known. Did you mean commands?'],
    [{ commands: { a: { run() {}, isolate: true } } }, 'commands.a.isolate is not known. Did you mean isolated?'],
    [{ commands: { a: { summary: '' } } }, 'commands.a needs a run function.'],
    [{ commands: { a: { run() {}, role: 'admin' } } }, 'commands.a.role must be "op" or "owner".'],
    [{ commands: { a: { run() {}, args: { n: 'number' } } } }, 'commands.a.args.n must come from arg'],
    [{ commands: { a: { run() {}, aliases: ['A'] } } }, 'It declares the command a twice.'],
    [{ commands: { 42: { run() {} } } }, 'commands.42 needs names such as roll, 8ball or "quote add".'],
    [{ patterns: [{ match: '#1', run() {} }] }, 'each of patterns must be { match: /…/, run }.'],
    [{ setup: () => Promise.reject(new UserError('No key')) }, 'Its setup failed: No key.'],
  ])('is named at load, with the fix (%#)', (rest, message) =>
    expect(createTestBot({ plugins: [{ name: 'slip', ...rest }] })).rejects.toThrow(`Plugin slip: ${message}`),
  );
});

test('timers follow the clock, and end with their plugin', async () => {
  const to = { network: 'test', channel: '#test' };
  const plugin = definePlugin({ name: 'ticks', setup: (ctx) => ctx.timers.every(60_000, () => ctx.say('tick', to)) });
  const bot = await testBot({ plugins: [plugin, 'admin'] });
  expect(await bot.advance(119_999)).toEqual(['tick']);
  await bot.run('reload', { role: 'owner' });
  expect(await bot.advance(120_000)).toEqual(['tick', 'tick']);
  await bot.run('disable ticks', { role: 'op' });
  expect(await bot.advance(60_000)).toEqual([]);
});

test('a table gives copies, keeps scopes apart and survives a restart', async () => {
  let notes;
  const plugin = definePlugin({
    name: 'notes',
    store: { notes: table<string[]>({ lazy: true }) },
    setup: (ctx) => (notes = ctx.store.notes),
  });
  const bot = await testBot({ plugins: [plugin] });
  notes.set('__proto__', ['a']);
  notes.get('__proto__').push('not stored');
  notes.within('x"]').within('deep').set('k', ['b']);
  notes.within('gone').set('k', []);
  notes.within('gone').delete('k');
  await bot.restart();
  expect([...notes.entries()]).toEqual([['__proto__', ['a']]]);
  expect(notes.has('constructor')).toBe(false);
  expect(notes.scopes()).toEqual(['x"]']);
  expect(notes.within('x"]').within('deep').get('k')).toEqual(['b']);
});
