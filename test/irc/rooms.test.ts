import { action, notice } from 'eggnog-bot';
import { describe, test } from 'vitest';
import { inChannel } from '../support/embedded.js';
import type { Peer } from '../support/scripted.js';

const OWN = ':eggnog!bot@bot.test';
const HERE = { network: 'local', channel: '#test' };
const obey = (line: string, peer: Peer) => void (/^(MODE #|KICK|TOPIC)/.test(line) && peer.send(`${OWN} ${line}`));
const outcomes = (calls: Promise<unknown>[]) =>
  Promise.all(
    calls.map((call) =>
      call.then(
        () => 'done',
        (error: Error) => error.message,
      ),
    ),
  );
const sent = (peer: Peer, pattern = /^(MODE|KICK|TOPIC|INVITE|PRIVMSG|NOTICE) /) =>
  peer.lines.all.filter((line) => pattern.test(line));

async function crowded(
  scene: Parameters<typeof inChannel>[0] = { script: { intercept: obey } },
  names = '@eggnog +ann bob cy',
) {
  const bot = await inChannel(scene);
  bot.peer.send(`:srv.test 353 eggnog = #test :${names}`, ':srv.test 332 eggnog #test :old');
  await bot.heard.next('"332"');
  return bot;
}

describe.concurrent('a room', () => {
  test('follows joins, renames, a netsplit and a reconnect', async ({ expect }) => {
    const { peer, room, heard, server } = await crowded();
    const kept = room();
    const nicks = () => kept.members.map(({ nick, isOp, isVoiced }) => (isOp ? '@' : isVoiced ? '+' : '') + nick);
    peer.send(':dee!d@h JOIN #test', ':ann!a@h NICK Anna', ':bob!b@h QUIT :a.net b.net', ':cy!c@h TOPIC #test :new');
    expect(await heard.next(/^topic/)).toBe('topic cy {"text":"new"}');
    expect([kept.topic, nicks()]).toEqual(['new', ['@eggnog', '+Anna', 'cy', 'dee']]);
    peer.send(':bob!b@h JOIN #test', ':b.net MODE #test +o-v+m bob anna');
    expect(await heard.next(/^mode/)).toBe(
      'mode b.net {"changes":[{"mode":"+o","target":"bob"},{"mode":"-v","target":"anna"},{"mode":"+m"}]}',
    );
    expect(kept.member('BOB')).toEqual({ nick: 'bob', userId: 'b@h', isOp: true, isVoiced: false });
    peer.send(':cy!c@h INVITE bob #other', ':cy!c@h INVITE eggnog #den', ':cy!c@h NOTICE eggnog :psst');
    expect(await heard.next(/^invite/)).toBe('invite cy {"channel":"#den"}');
    expect(await heard.next(/^notice/)).toBe('notice cy {"text":"psst"}');

    peer.socket.destroy();
    await heard.next(/^disconnect/);
    expect([room(), kept.members, await outcomes([kept.kick('bob')])]).toEqual([undefined, [], ['I am not in #test.']]);
    await server.joined();
    await heard.next(/^join eggnog/);
    expect([kept.topic, nicks()]).toEqual(['', ['eggnog']]);
  });

  test('sends modes in lines as full as the server allows, bans first, before kicks and chat', async ({ expect }) => {
    const { peer, room, ctx } = await crowded({ script: { intercept: obey, features: 'MODES=4' } });
    const modes = [['+v', 'bob'], ['+m'], ['+b', 'a!*@*'], ['+b', 'A!*@*'], ['-b', 'a!*@*'], ['+l', '9'], ['+o', 'cy']];
    await Promise.all([
      room().kick('ann', 'out'),
      ...modes.map(([mode, target]) => room().setMode(mode, target)),
      ctx.say('hi', HERE),
    ]);
    expect(sent(peer)).toEqual([
      'MODE #test +bvml A!*@* bob 9',
      'MODE #test -b+o a!*@* cy',
      'KICK #test ann :out',
      'PRIVMSG #test :hi',
    ]);
  });

  test('does not hang on a mode that is so already, and tells apart the fates of one line', async ({ expect }) => {
    const intercept = (line: string, peer: Peer) => {
      if (line.includes('nobody')) peer.send(':srv.test 401 eggnog nobody :No such nick', `${OWN} MODE #test +b x!*@*`);
      if (line.includes('full')) peer.send(':srv.test 478 eggnog #test full1!*@* :Channel ban list is full');
    };
    const { room } = await crowded({ script: { intercept } });
    const set = (...modes: string[]) => outcomes(modes.map((one) => room().setMode(...(one.split(' ') as [string]))));
    expect(await set('+v ann', '+n', '+o bob')).toEqual([
      'done',
      'done',
      'I could not set +o bob in #test: The server ignored it.',
    ]);
    expect(await set('+b x', '+v nobody', '+v ann')).toEqual([
      'done',
      'I could not set +v nobody in #test: No such nick.',
      'done',
    ]);
    expect(await set('+b full1', '+b full2')).toEqual(Array(2).fill(expect.stringContaining('list is full')));
  });

  test("lets no user's text become a second command, a CTCP or a mode", async ({ expect }) => {
    const { peer, room, ctx } = await crowded();
    const nicks = ['bob cy', 'bob,cy', ':bob', 'bob\r\nQUIT', '#test', ''];
    const refused = await outcomes([
      ...nicks.flatMap((nick) => [room().kick(nick), room().invite(nick), room().setMode('+v', nick)]),
      ...[['+b', 'a b'], ['+b', ':a'], ['+b'], ['+m', 'bob'], ['+vo', 'bob'], ['+Z'], ['+l', 'many'], ['o', 'bob']].map(
        ([mode, target]) => room().setMode(mode, target),
      ),
      room().list('o'),
      room().setTopic('x'.repeat(600)),
      ...[['MODE', '#test +o', 'bob'], ['QUIT\r\nJOIN'], ['PRIVMSG', ':a', 'b']].map(async (words) =>
        ctx.sendRaw(words, 'local'),
      ),
    ]);
    expect([refused.includes('done'), sent(peer)]).toEqual([false, []]);
    const sly = '\x01a\r\nQUIT\0';
    await Promise.all([room().kick('bob', sly), room().setTopic(sly)]);
    await ctx.sendRaw(['notice', 'bob', sly], 'local');
    for (const reply of [action('\x01waves\x01'), notice('\x01VERSION\x01')]) await ctx.say(reply, HERE);
    expect(sent(peer)).toEqual([
      'KICK #test bob :a  QUIT',
      'TOPIC #test :a  QUIT',
      'NOTICE bob :a  QUIT',
      'PRIVMSG #test :\x01ACTION waves\x01',
      'NOTICE #test :VERSION',
    ]);
  });

  test('aims what waits at the person, and not at the next holder of their nick', async ({ expect }) => {
    const { peer, room, ctx } = await crowded({
      script: { intercept: obey },
      network: { flood: { burst: 1, intervalMs: 200 } },
    });
    await ctx.sendRaw(['PART', '#costly'], 'local');
    const waiting = outcomes([room().kick('ann'), room().setMode('+o', 'bob')]);
    peer.send(':ann!a@h NICK anna', ':cy!c@h NICK ann', ':bob!b@h QUIT :bye', ':bob!thief@h JOIN #test');
    expect(await waiting).toEqual(['done', 'I could not set +o bob in #test: They have left.']);
    expect(sent(peer)).toEqual(['KICK #test anna']);
  });

  test("reads Libera's list of quiets", async ({ expect }) => {
    const entries = [':srv.test 728 eggnog #test q $a:troll op!o@h 1700000000', ':srv.test 729 eggnog #test q :End'];
    const intercept = (line: string, peer: Peer) => void (line === 'MODE #test +q' && peer.send(...entries));
    const { room } = await crowded({ script: { intercept, features: 'CHANMODES=bq,k,l,mnt EXTBAN=$,a WHOX' } });
    expect(await room().list('q')).toEqual([{ mask: '$a:troll', by: 'op!o@h', at: 1_700_000_000_000 }]);
    expect(['EXTBAN', 'whox', 'KNOCK'].map((token) => room().supports(token))).toEqual(['$,a', '', undefined]);
  });

  test('under a raid of 200, bans all of them before any kick or waiting chat, and keeps its pace', async ({
    expect,
  }) => {
    const raiders = Array.from({ length: 200 }, (_, at) => `r${at}`);
    const script = { intercept: obey, features: 'MODES=4', software: 'solanum-1.0' };
    const { peer, room, ctx } = await crowded(
      { script, network: { flood: { burst: 1, intervalMs: 5 } } },
      raiders.join(' '),
    );
    const work = raiders.flatMap((nick) => [room().kick(nick), room().setMode('+b', `*!*@${nick}.test`)]);
    await Promise.all([...work, ctx.say('hello', HERE)]);
    const order = sent(peer)
      .map((line) => line[0])
      .join('');
    expect(order).toMatch(/^M{50}KPK{199}$/);
  });
});
