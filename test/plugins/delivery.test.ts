// tell and remind in the built program, where lines wait in a real send queue.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createTestBot } from 'eggnog-bot/testing';
import { expect, test } from 'vitest';
import { botFolder, eggnog, startEggnog } from '../support/program.js';
import { scriptedBot, startScripted, type Peer } from '../support/scripted.js';

const NOTES = ['note1', 'note2', 'note3', 'note4'];
const slow = { network: { flood: { burst: 1, intervalMs: 150 } }, config: { owners: ['mask:olga!*@user.test'] } };

/** The notes that reach bob before the answer to a command of his, which queues behind them. */
async function notesForBob(peer: Peer) {
  peer.say('bob', 'hello');
  peer.say('bob', '!tell cy done');
  return notesIn(await peer.lines.until('I will tell cy'));
}

const notesIn = (lines: string[]) => lines.flatMap((line) => /note\d/.exec(line) ?? []);

async function botWithNotes() {
  const scene = await scriptedBot(slow);
  for (const note of NOTES) await scene.peer.ask('ann', `!tell bob ${note}`);
  scene.peer.say('bob', 'morning');
  expect(await scene.peer.reply()).toContain('note1');
  return scene;
}

test('messages that wait in the queue across a reload come once', async () => {
  const { peer } = await botWithNotes();
  peer.say('olga', '!reload');
  const early = notesIn(await peer.lines.until('olga, '));
  expect([...early, ...(await notesForBob(peer))]).toEqual(NOTES.slice(1));
});

test('messages that wait in the queue at a shutdown come after the restart, once', async () => {
  const { peer, bot, dir, server } = await botWithNotes();
  await bot.stop();
  const early = notesIn(await peer.lines.until(/^QUIT/));
  startEggnog(dir);
  expect([...early, ...(await notesForBob(await server.joined()))]).toEqual(NOTES.slice(1));
});

test('someone behind a bridge is sent nothing in private', async () => {
  const { peer } = await scriptedBot({ network: { relays: ['mask:bridge!*@*'] } });
  await peer.ask('ann', 'tell bob note1', 'eggnog');
  await peer.ask('ann', '!tell bob note2');
  peer.say('bridge', '<bob> hello');
  expect(notesIn(await peer.drain())).toEqual(['note2']);
  peer.say('bob', 'uptime', 'eggnog');
  expect(await peer.lines.next(/note/)).toMatch(/^PRIVMSG bob :ann said .+: note1$/);
});

test('eval uses up no reminder, and the console only its own', async () => {
  const server = await startScripted();
  const cwd = botFolder(server.port);
  const earlier = await createTestBot({
    plugins: ['remind'],
    config: { stateDir: join(cwd, 'data/state') },
    now: Date.now() - 2000,
  });
  await earlier.run('remind 1s note1', { network: 'local' });
  await earlier.stop();
  await eggnog(['eval', 'remind 0.1s note2'], { cwd });
  await sleep(100);
  expect((await eggnog(['eval', 'sort b a'], { cwd })).stdout).toBe('a\nb\n');
  const { stdout } = await eggnog(['console'], { cwd, input: 'sort b a\n' });
  expect(notesIn(stdout.split('\n'))).toEqual(['note2']);
  startEggnog(cwd);
  expect(await (await server.joined()).reply()).toMatch(/^ann, reminder.*: note1$/);
});

test('on a server that never answers WHOIS, a private reminder still comes, and only to its author', async () => {
  const { peer } = await scriptedBot();
  peer.send(':bob!bob@user.test JOIN #test', ':cy!cy@user.test JOIN #test');
  for (const [at, nick] of ['cy', 'ann', 'bob'].entries()) await peer.ask(nick, `remind 1s note${at}`, 'eggnog');
  peer.send(':cy!cy@user.test QUIT :bye', ':cy!thief@evil.example JOIN #test');
  const early = [...(await peer.lines.until(/reminder: note[12]/)), ...(await peer.lines.until(/reminder: note[12]/))];
  expect(early.filter((line) => line.includes('note')).sort()).toEqual([
    'PRIVMSG ann :reminder: note1',
    'PRIVMSG bob :reminder: note2',
  ]);
  peer.send(':cy_!cy@user.test PRIVMSG #test :back');
  expect(await peer.lines.next(/note0/)).toBe('PRIVMSG cy_ :reminder: note0');
});

test('a message that the server confirms only during a shutdown is not sent again', async () => {
  let held: string[] | undefined;
  const intercept = (line: string, peer: Peer) => {
    if (line.startsWith('PING') && held) return held.push(line) > 0;
    if (line.startsWith('QUIT')) for (const ping of held?.splice(0) ?? []) peer.answer(ping);
    return false;
  };
  const { peer, bot, dir, server } = await scriptedBot({ script: { intercept } });
  await peer.ask('ann', '!tell bob note1');
  held = [];
  expect(await peer.ask('bob', 'morning')).toContain('note1');
  await peer.lines.next(/^PING/);
  await bot.stop();
  held = undefined;
  startEggnog(dir);
  expect(await notesForBob(await server.joined())).toEqual([]);
});
