import { action, definePlugin, notice, option, type Context } from 'eggnog-bot';
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';

const op = { nick: 'olga', role: 'op' } as const;

/** A bot whose `do` command runs any function, and which notes what its hooks hear. */
async function probe(setUp: Parameters<typeof testBot>[0] = {}) {
  const heard: unknown[][] = [];
  const hooks = ['topic', 'mode', 'kick', 'invite', 'notice', 'disconnect', 'raw'];
  let work: (ctx: Context) => unknown;
  let result: unknown;
  const plugin = definePlugin({
    name: 'probe',
    options: { mood: option.string().default('calm').perChannel() },
    commands: {
      do: { summary: 'Do', run: async (_, ctx) => void (result = await work(ctx)) },
      wave: { summary: 'Wave', run: () => action('waves') },
      psst: { summary: 'Whisper', run: () => notice('psst') },
      drink: { summary: 'Ask', run: async (_, ctx) => `One ${await ctx.ask('Which?', { seconds: 30 })}.` },
    },
    on: Object.fromEntries(hooks.map((name) => [name, (event, ctx) => void heard.push([name, ctx.nick, event])])),
  });
  const bot = await testBot({ ...setUp, plugins: [plugin] });
  const inside = async (what: typeof work, who = {}) => ((work = what), await bot.run('do', who), result);
  return { bot, heard, inside };
}

test('what a plugin does to a channel changes it, is read back, and comes back to hooks', async () => {
  const { bot, heard, inside } = await probe();
  await bot.join({ nick: 'bob' });
  await inside(async (ctx) => {
    const room = ctx.room()!;
    await room.setTopic('Day 1\r\nQUIT');
    await room.setMode('+v', 'ANN');
    await room.setMode('+b', '*!*@spam.test');
    await room.kick('bob', 'too loud');
    await room.invite('bob');
    await ctx.sendRaw(['AWAY', 'at lunch']);
  });
  expect(bot.sentRaw).toEqual([
    'TOPIC #test :Day 1 QUIT',
    'MODE #test +v ANN',
    'MODE #test +b *!*@spam.test',
    'KICK #test bob :too loud',
    'INVITE bob #test',
    'AWAY :at lunch',
  ]);
  expect(heard.map(([name, nick]) => `${nick} ${name}`)).toEqual(
    ['topic', 'mode', 'mode', 'kick'].map((name) => `eggnog ${name}`),
  );
  expect(bot.room().topic).toBe('Day 1 QUIT');
  expect(bot.room().members).toMatchObject([
    { nick: 'eggnog', isOp: true },
    { nick: 'ann', userId: 'ann@user.test', isOp: false, isVoiced: true },
  ]);
  expect(await bot.room().list('b')).toEqual([{ mask: '*!*@spam.test', by: 'eggnog', at: Date.UTC(2025, 11, 1, 12) }]);
});

test('the server refuses as a real one would, and wherever the test says so', async () => {
  const { bot, inside } = await probe({ isupport: { MAXLIST: 'b:1', MODES: false } });
  const setMode = (mode: string, target?: string) => inside((ctx) => ctx.room()!.setMode(mode, target));
  expect(bot.room().supports('MODES')).toBeUndefined();
  await setMode('+b', 'a!*@*');
  await expect(setMode('+b', 'b!*@*')).rejects.toThrow('full');
  await expect(setMode('+o', 'nobody')).rejects.toThrow('nobody is not in #test');
  await expect(setMode('+Z')).rejects.toThrow('no channel mode Z');
  await expect(setMode('+vo', 'ann')).rejects.toThrow('not one mode');
  await expect(setMode('+v', 'ann bob')).rejects.toThrow('not one word');

  const relent = bot.refuse(/^(MODE|PRIVMSG) #test/, 'Not today.');
  await expect(setMode('+m')).rejects.toThrow('Not today.');
  expect(await inside((ctx) => ctx.say('hello', { network: 'test', channel: '#test' }))).toBe(false);
  relent();
  await setMode('+m');
  await bot.mode('-o eggnog', op);
  await expect(setMode('-m')).rejects.toThrow('I am not an operator of #test.');
});

test('a test can cause each event', async () => {
  const { bot, heard } = await probe();
  await bot.topic('Snow', op);
  await bot.mode('+ml-b+v 5 gone!*@* olga', op);
  await bot.invite('#party');
  await bot.notice('psst');
  await bot.raw({ command: '005', params: ['eggnog', 'BOT=B'] });
  await bot.disconnect();
  expect(heard).toEqual([
    ['topic', 'olga', { text: 'Snow' }],
    ['mode', 'olga', { changes: [{ mode: '+m' }, { mode: '+l', target: '5' }, { mode: '+v', target: 'olga' }] }],
    ['invite', 'ann', { channel: '#party' }],
    ['notice', 'ann', { text: 'psst' }],
    ['raw', 'ann', { command: '005', params: ['eggnog', 'BOT=B'], tags: {} }],
    ['disconnect', 'eggnog', {}],
  ]);
});

test('people keep the status that a mode gave, through a change of nick, until they leave', async () => {
  const { bot, inside } = await probe();
  const role = (who: object) => inside((ctx) => ctx.role, who);
  expect([await role({ role: 'op' }), await role({})]).toEqual(['op', 'user']);
  await bot.mode('+o ann', op);
  await bot.rename('anna', { account: 'ann' });
  expect(await inside((ctx) => ctx.whois('ANNA'), op)).toEqual({
    nick: 'anna',
    userId: 'ann@user.test',
    account: 'ann',
  });
  expect(await role({ nick: 'anna' })).toBe('op');
  await bot.quit({ nick: 'anna' });
  expect(await inside((ctx) => ctx.whois('anna'), op)).toBeUndefined();
  expect(await role({ nick: 'anna' })).toBe('user');
  expect(await inside((ctx) => ctx.room()!.member('vic')?.isVoiced, { nick: 'vic', isVoiced: true })).toBe(true);
  expect(await inside((ctx) => [ctx.speaker, ctx.isPresent('dee')], { nick: 'dee', isRelayed: true })).toEqual([
    'relayed',
    false,
  ]);
});

test('a kicked bot stays out until it connects again, and finds the channel as it was', async () => {
  const { bot } = await probe();
  await bot.mode('+b spam!*@*', op);
  await bot.kick('eggnog', op);
  expect([await bot.say('!wave'), bot.info.networks()[0].channels]).toEqual([[], []]);
  await bot.connect();
  expect([await bot.say('!wave'), (await bot.room().list('b')).length]).toEqual([['waves'], 1]);
});

test("someone who goes by the bot's nick has none of its status", async () => {
  const { bot, inside } = await probe();
  expect(await inside((ctx) => ctx.role, { nick: 'eggnog' })).toBe('user');
  expect(bot.room().self).toMatchObject({ userId: 'bot@test', isOp: true });
});

test('people are of different hosts, unless the test gives them one', async () => {
  const { inside } = await probe();
  const host = (who: object) => inside((ctx) => ctx.host, who);
  expect(await host({ nick: 'a' })).not.toBe(await host({ nick: 'b' }));
  expect(await host({ nick: 'a', userId: 'a@home' })).toBe(await host({ nick: 'b', userId: 'b@home' }));
});

test('actions and notices are marked, and plain lines keep their shape', async () => {
  const { bot } = await probe();
  for (const command of ['!wave', '!psst', '!echo hi']) await bot.say(command);
  expect(bot.sent.map(({ as }) => as)).toEqual(['action', 'notice', undefined]);
  expect(bot.sent[2]).toStrictEqual({ network: 'test', to: '#test', text: 'ann, hi' });
});

test('a question is answered by the next line, or runs out of time', async () => {
  const { bot } = await probe();
  expect(await bot.say('!drink')).toEqual(['ann, Which?']);
  expect(await bot.say('tea')).toEqual(['ann, One tea.']);
  await bot.run('drink');
  expect(await bot.run('cocoa')).toEqual(['One cocoa.']);
  await bot.run('drink');
  expect((await bot.advance(30_000)).join()).toContain('One undefined.');
});

test('channels have their settings, and fetch reaches only the fake', async () => {
  const channels = [{ name: '#loud', prefix: '.', plugins: { probe: { mood: 'wild' } } }];
  const fetch = (url: string) => new Response(`got ${url}`);
  const { bot, inside } = await probe({ config: { networks: { test: { channels } } }, fetch });
  expect(bot.room('#loud').self.isOp).toBe(true);
  expect(await bot.say('.echo hi', { channel: '#loud' })).toEqual(['ann, hi']);
  expect(await inside((ctx) => ctx.options, { channel: '#loud' })).toEqual({ mood: 'wild' });
  expect(await inside(async (ctx) => (await ctx.fetch('https://a.test/')).text())).toBe('got https://a.test/');
});

test('an owner may have any userId, and is one for that line only', async () => {
  const { inside } = await probe();
  const whoIs = (who: object) => inside(({ role, userId }) => `${role} ${userId}`, who);
  expect(await whoIs({ role: 'owner', userId: 'o@home.test' })).toBe('owner o@home.test');
  expect(await whoIs({ role: 'owner', userId: 'o@home.test', private: true })).toBe('owner o@home.test');
  expect(await whoIs({ userId: 'o@home.test' })).toBe('user o@home.test');
});
