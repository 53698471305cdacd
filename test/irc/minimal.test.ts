// Servers that do the least that they may, or less.
import { describe, test } from 'vitest';
import { dial, inChannel } from '../support/embedded.js';
import type { Peer } from '../support/scripted.js';

const to = (nick: string) => ({ network: 'local', nick });

describe.concurrent('on a minimal server', () => {
  test.for([
    ':srv.test PONG srv.test',
    'PONG',
    'PONG :$',
    ':srv.test PONG srv.test ::$',
    ':srv.test PONG :srv.test $',
    ':srv.test 421 eggnog PING :Unknown command',
  ])('it knows what was taken, though a PING gets "%s"', async (answer, { expect }) => {
    const intercept = (line: string, peer: Peer) => {
      if (line.startsWith('PRIVMSG gone')) peer.send(':srv.test 401 eggnog gone :No such nick');
      return line.startsWith('PING') && (peer.send(answer.replace('$', line.slice('PING :'.length))), true);
    };
    const { ctx } = await inChannel({ script: { intercept } });
    for (const nick of ['ann', 'gone', 'bob']) expect(await ctx.say('hi', to(nick))).toBe(nick !== 'gone');
  });

  test("the answer to a plugin's own PING proves nothing", async ({ expect }) => {
    const intercept = (line: string, peer: Peer) =>
      void (
        line.startsWith('PRIVMSG gone') && peer.send(':srv.test PONG srv.test :mine', ':srv.test 401 eggnog gone :No')
      );
    const { ctx } = await inChannel({ script: { intercept } });
    for (const nick of ['ann', 'gone']) expect(await ctx.say('hi', to(nick))).toBe(nick !== 'gone');
  });

  test('operators count, though MODE and WHOIS get no answer, until a channel is seen to get +u', async ({
    expect,
  }) => {
    const { peer } = await inChannel({ script: { features: 'CHANMODES=b,k,l,mntu' } });
    peer.send(':srv.test 353 eggnog = #test :@op eggnog', ':srv.test 366 eggnog #test :End');
    for (let round = 0; round < 2; round++) expect(await peer.ask('op', '!whoami')).toBe('op, op op@user.test');
    expect(peer.lines.all.filter((line) => line.startsWith('WHOIS'))).toHaveLength(1);
    peer.send(':srv.test MODE #test +u');
    expect(await peer.ask('op', '!whoami')).toBe('op, user op@user.test');
  });

  test('+u makes an auditorium, though the server never listed that mode', async ({ expect }) => {
    const { peer } = await inChannel();
    peer.send(':srv.test 353 eggnog = #test :@op eggnog', ':op!op@user.test MODE #test +u');
    expect(await peer.ask('op', '!whoami')).toBe('op, user op@user.test');
  });

  test('users whom it names by nick alone are not one person', async ({ expect }) => {
    const { peer } = await inChannel();
    const ask = (nick: string, text: string) => (peer.send(`:${nick} PRIVMSG #test :${text}`), peer.reply());
    await ask('ann', '!remind in 1h tea');
    expect(await ask('bob', '!reminders')).toBe('bob, You have no reminders.');
    expect(await ask('ann', '!reminders')).toContain('tea');
    peer.send(':op!op@home.test JOIN #test', ':srv.test MODE #test +o op');
    expect(await ask('op', '!whoami')).toBe('op, op op@home.test');
  });

  test('an operator who leaves two channels in one line is none in either', async ({ expect }) => {
    const { peer, room } = await inChannel();
    peer.send(':srv.test 353 eggnog = #test :@op eggnog', ':op!op@user.test PART #other,#test :bye');
    expect([await peer.ask('op', '!whoami'), room().member('op')]).toEqual(['op, user op@user.test', undefined]);
  });

  test('it soon tries again a channel whose name folds in another way than it had assumed', async ({ expect }) => {
    let tries = 0;
    const intercept = (line: string, peer: Peer) =>
      line.startsWith('JOIN') && ++tries === 1 && (peer.send(':srv.test 477 eggnog #[a] :Log in'), true);
    const { log } = await dial({
      script: { intercept, features: 'CASEMAPPING=ascii' },
      network: { channels: ['#[a]'] },
    });
    expect(await log.next('Joined')).toBe('Joined #[a].');
  });
});
