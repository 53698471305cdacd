// What only a real connection shows: history, bridges, netsplits and the server's own clock.
import { expect, test } from 'vitest';
import { inChannel } from '../../support/embedded.js';
import type { Peer } from '../../support/scripted.js';

const GUARDS = { flood: { lines: 6, seconds: 4 }, repeats: 4, highlights: 6, words: ['humbug'] };
const DEED = /^(PRIVMSG|KICK|MODE #test \+b \S)/;

/** A guarding bot that is an operator of #test, where each of these people has a host of their own. */
async function guarded(nicks: string[], network: object = {}) {
  const bot = await inChannel({
    script: { caps: ['batch', 'server-time'] },
    config: { plugins: { moderation: GUARDS } },
    network,
  });
  bot.peer.send(':srv.test MODE #test +o eggnog', ...[...nicks, 'last'].map((nick) => `${from(nick)} JOIN #test`));
  return bot;
}

const from = (nick: string) => `:${nick}!${nick}@${nick}.test`;
const stamp = (time: number) => `time=${new Date(time).toISOString()}`;

function burst(nick: string, count: number, text: (at: number) => string, tags?: (at: number) => string): string[] {
  return Array.from(
    { length: count },
    (_, at) => `${tags ? `@${tags(at)} ` : ''}${from(nick)} PRIVMSG #test :${text(at)}`,
  );
}

/** All that the guards have done. A last offender marks the end, since a kick comes after the bans. */
async function deeds(peer: Peer): Promise<string[]> {
  peer.send(...burst('last', 2, () => 'humbug'));
  const lines = await peer.lines.until('KICK #test last');
  return [...lines.slice(0, -1), ...(await peer.drain())].filter((line) => DEED.test(line));
}

test('replayed history is spared, by its batch or by its stamps', async () => {
  const { peer } = await guarded(['bob']);
  peer.send(
    ':srv.test BATCH +h chathistory #test',
    ...burst(
      'bob',
      30,
      () => 'humbug',
      () => 'batch=h',
    ),
  );
  peer.send(
    ':srv.test BATCH -h',
    ...burst(
      'bob',
      30,
      () => 'humbug',
      () => stamp(Date.now() - 3_600_000),
    ),
  );
  expect(await deeds(peer)).toEqual([]);
});

test('a bridge is spared for its own lines and for those that it relays', async () => {
  const { peer } = await guarded(['bridge', 'bob'], { relays: ['mask:bridge!*@bridge.test'] });
  peer.send(...burst('bridge', 30, () => 'humbug joined'), ...burst('bridge', 30, () => '<bob> humbug'));
  expect(await deeds(peer)).toEqual([]);
  peer.send(...burst('bob', 1, () => '<bridge> humbug'));
  expect(await peer.reply()).toMatch(/^bob, Please mind/);
});

test('a backlog is spared after a netsplit, but not after any other quit', async () => {
  const { peer } = await guarded(['bob', 'eve']);
  const comeBack = (nick: string, reason: string, lines: number) =>
    peer.send(`${from(nick)} QUIT :${reason}`, `${from(nick)} JOIN #test`, ...burst(nick, lines, (at) => `line ${at}`));
  comeBack('bob', 'hub.test leaf.test', 30);
  comeBack('eve', 'Quit: hub.test leaf.test', 6);
  expect(await deeds(peer)).toEqual([expect.stringContaining('eve, Please slow down')]);
});

test("lines that a stall has bunched up are timed by the server's clock", async () => {
  const { peer } = await guarded(['bob', 'eve']);
  const start = Date.now();
  peer.send(
    ...burst(
      'bob',
      30,
      (at) => `line ${at}`,
      (at) => stamp(start + at * 1000),
    ),
  );
  peer.send(
    ...burst(
      'bob',
      5,
      () => 'hello?',
      (at) => stamp(start + (at + 1) * 120_000),
    ),
  );
  peer.send(
    ...burst(
      'eve',
      6,
      (at) => `line ${at}`,
      (at) => stamp(start + at * 100),
    ),
  );
  expect(await deeds(peer)).toEqual([expect.stringContaining('eve, Please slow down')]);
});

test('services may speak from outside the channel, but not someone who was kicked', async () => {
  const { peer } = await guarded(['bob']);
  peer.send(...burst('ChanServ', 30, () => 'humbug'), ...burst('bob', 2, () => 'humbug'));
  expect(await peer.lines.next(DEED)).toMatch(/^KICK #test bob /);
  peer.send(`:eggnog!bot@bot.test KICK #test bob`, ...burst('bob', 1, () => 'humbug'));
  expect(await peer.lines.next(/^MODE #test \+b \S/)).toBe('MODE #test +b *!*@bob.test');
});
