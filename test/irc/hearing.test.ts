import { expect, test } from 'vitest';
import { inChannel } from '../support/embedded.js';

const stamp = (offsetMs: number) => `time=${new Date(Date.now() + offsetMs).toISOString()}`;

test('history runs nothing, whether it comes in a batch or only with old stamps', async () => {
  const { peer } = await inChannel({ script: { caps: ['batch', 'server-time'] } });
  peer.send(':srv.test BATCH +a chathistory #test', '@batch=a :srv.test BATCH +b other');
  for (const tags of ['batch=a', 'batch=b', stamp(-30_000), 'time=2012-06-30T23:59:60.419Z'])
    for (const text of ['!echo old', 'raku++']) peer.say('ann', text, '#test', tags);
  peer.send('@batch=a :eggnog!bot@bot.test PART #test', ':srv.test BATCH -b', ':srv.test BATCH -a');
  peer.say('ann', 'echo old', 'eggnog', stamp(-30_000));
  expect(await peer.ask('ann', '!sum', '#test', stamp(0))).toBe('ann, Total points: 0');
});

test("a server's slow clock does not make live lines history", async () => {
  const intercept = (line: string, peer) =>
    line.startsWith('JOIN') && (peer.send(`@${stamp(-3_600_000)} :eggnog!bot@bot.test ${line}`), true);
  const { peer } = await inChannel({ script: { caps: ['server-time'], intercept } });
  peer.say('ann', '!echo old', '#test', stamp(-3_700_000));
  expect(await peer.ask('ann', '!echo live', '#test', stamp(-3_600_000))).toBe('ann, live');
});

test('bots, notices and its own echoes get no answer', async () => {
  const { peer } = await inChannel();
  peer.say('robot', '!echo tagged', '#test', 'bot');
  peer.say('EggNog', '!echo own');
  peer.send(
    ':ann!a@h NOTICE #test :!echo notice',
    ':ann!a@h NOTICE eggnog :echo notice',
    ':ann!a@h PRIVMSG $* :echo broadcast',
  );
  expect(await peer.drain()).toEqual([]);
});

test('a relayed user is answered by name, and has no privileges', async () => {
  const config = { owners: ['mask:bridge!*@*', 'mask:olga!*@*', 'account:olga'] };
  const { peer } = await inChannel({
    script: { caps: ['account-tag'] },
    config,
    network: { relays: ['mask:bridge!*@*'] },
  });
  peer.send(':srv.test 353 eggnog = #test :@bridge @olga');
  expect(await peer.ask('bridge', '<\x0304a\u200bnn\x0f> !echo hi', '#test', 'bot')).toBe('ann, hi');
  // The olga who is on IRC must not take these for lines to her.
  expect(await peer.ask('bridge', '<olga> !status', '#test', 'account=olga')).toBe('olga, Only owners may use status.');
  expect(await peer.ask('bridge', '<olga> !disable points')).toMatch(/^olga, Only channel operators/);
  expect(await peer.ask('bridge', '[discord] <Erin Oak> !echo hi')).toBe('Erin_Oak, hi');
  peer.say('bridge', '!status');
  peer.say('eve', '<ann> !echo forged');
  expect(await peer.drain()).toEqual([]);
});

test('an account is forgotten when its user leaves, and a status when it is taken away', async () => {
  const { peer } = await inChannel({
    script: { caps: ['extended-join', 'account-notify'] },
    config: { owners: ['account:olga'] },
  });
  peer.send(':olga!olga@user.test JOIN #test olga :Olga');
  expect(await peer.ask('olga', 'status', 'eggnog')).toMatch(/^Up /);
  peer.send(':olga!olga@user.test PART #test');
  expect(await peer.ask('olga', 'status', 'eggnog')).toBe('Only owners may use status.');

  peer.send(
    ':op!chief@user.test JOIN #test * :Op',
    ':x!x@h MODE #test +blo *!*@a 5 op',
    ':op!chief@user.test NICK chief',
  );
  expect(await peer.ask('chief', '!enable points')).toBe('chief, points is on in #test.');
  peer.send(':x!x@h MODE #test -o+h chief chief');
  for (const nick of ['chief', 'op'])
    expect(await peer.ask(nick, '!enable points')).toContain('Only channel operators');
});

test.each([
  ['rfc1459', 'main: 2'],
  ['ascii', 'main: 1'],
])('under %s, [x] and {X} give %s', async (casemapping, score) => {
  const { peer } = await inChannel({ script: { features: `CASEMAPPING=${casemapping}` } });
  for (const vote of ['[x]++', '{X}++']) peer.say('ann', vote);
  expect(await peer.ask('ann', '!scores [x]')).toBe(`ann, « [x] » points: ${score}`);
});

test('Latin-1 and UTF-8 give one name', async () => {
  const { peer } = await inChannel();
  for (const encoding of ['latin1', 'utf8'] as const) peer.socket.write(':ann!a@h PRIVMSG #test :café++\r\n', encoding);
  expect(await peer.ask('ann', '!scores')).toBe('ann, « café » points: main: 2');
});

test('malformed lines do no harm, and no command runs twice', async () => {
  const { peer, server } = await inChannel();
  const commands =
    'PRIVMSG NOTICE JOIN PART KICK NICK QUIT MODE BATCH CAP AUTHENTICATE ACCOUNT CHGHOST 005 303 353 354 396 433 900 904'.split(
      ' ',
    );
  const junk = commands.flatMap((command) => [
    command,
    `:a!b@c ${command}`,
    `:a!b@c ${command} :`,
    `@=;; :! ${command} #test`,
  ]);
  peer.send(
    ':ann!a@h PRIVMSG #test :!echo once',
    '',
    ' ',
    ':',
    '@',
    '\0',
    ':srv.test 005 eggnog CHANTYPES PREFIX CASEMAPPING :x',
    ...junk,
  );
  expect((await peer.drain()).filter((line) => line.startsWith('PRIVMSG'))).toEqual(['PRIVMSG #test :ann, once']);
  expect(await peer.ask('ann', '!echo alive')).toBe('ann, alive');
  expect(server.peers).toHaveLength(1);
});

test('CTCP requests are answered, and count towards the rate limit', async () => {
  const { peer } = await inChannel({ config: { rateLimit: { commands: 2 } } });
  for (const request of ['VERSION', 'PING 123', 'VERSION', 'VERSION']) peer.say('ann', `\x01${request}\x01`, 'eggnog');
  peer.say('ann', '!echo hi');
  expect(await peer.drain()).toEqual([
    'NOTICE ann :\x01VERSION Eggnog IRC bot\x01',
    'NOTICE ann :\x01PING 123\x01',
    expect.stringMatching(/^PRIVMSG ann :Slow down/),
  ]);
});

test('a channel that it was put in unawares is answered', async () => {
  const { peer } = await inChannel();
  expect(await peer.ask('ann', '!echo here', '#bounced')).toBe('ann, here');
});

test('what is said to operators only is not answered to the channel', async () => {
  const { peer } = await inChannel();
  for (const text of ['just talking', '!echo quiet']) peer.say('ann', text, '@#test');
  peer.say('ann', '!echo both', '@+#test');
  expect(await peer.drain()).toEqual(['PRIVMSG ann :quiet', 'PRIVMSG ann :both']);
});
