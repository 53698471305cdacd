import { describe, test } from 'vitest';
import { dial, inChannel } from '../support/embedded.js';
import type { Peer } from '../support/scripted.js';

const ACCOUNTS = ['extended-join', 'account-notify'];
const config = { owners: ['account:olga', 'mask:boss!*@*'] };
const OLGA = ':olga!olga@user.test JOIN #test olga :Olga';

describe.concurrent('rights', () => {
  test.for([
    ['says that it has lost its server', ':*status!znc@znc.in PRIVMSG eggnog :Disconnected from IRC. Reconnecting...'],
    ['says so in another language', ':*status!znc@znc.in PRIVMSG eggnog :IRC-Verbindung getrennt.'],
  ])('end when a bouncer %s, and welcomes the bot again', async ([, status], { expect }) => {
    let joins = 0;
    const intercept = (line: string, peer: Peer) =>
      line.startsWith('JOIN') && ++joins > 1 && (peer.send(':srv.test 474 eggnog #test :Banned'), true);
    const { peer, heard } = await inChannel({ script: { caps: [...ACCOUNTS, 'znc.in/batch'], intercept }, config });
    peer.send(OLGA);
    expect(await peer.ask('olga', 'whoami', 'eggnog')).toBe('owner olga');
    peer.send(status, ':srv.test 001 eggnog :Welcome');
    await heard.next(/^disconnect/);
    await peer.lines.next('JOIN #test');
    expect(await peer.ask('olga', 'whoami', 'eggnog')).toBe('user olga@user.test');
    expect(await peer.ask('boss', 'join #test', 'eggnog')).toBe('I could not join #test: Banned.');
  });

  test('end when the server stops telling of logouts, and are asked for again when it resumes', async ({ expect }) => {
    const who = ':srv.test 354 eggnog 742 #test olga user.test srv olga H 0 olga n/a :Olga';
    const intercept = (line: string, peer: Peer) => void (line.startsWith('WHO #test %') && peer.send(who));
    const { peer, heard } = await inChannel({ script: { caps: ACCOUNTS, features: 'WHOX', intercept }, config });
    peer.send(':srv.test 366 eggnog #test :End', OLGA, ':srv.test CAP eggnog DEL :account-notify');
    expect(await peer.ask('olga', '!whoami')).toBe('olga, user olga@user.test');
    peer.send(':srv.test CAP eggnog NEW :unwanted', ':srv.test CAP eggnog NEW :account-notify');
    await heard.next('"354"');
    expect(await peer.ask('olga', '!whoami')).toBe('olga, owner olga');
    expect(peer.lines.all).not.toContain('CAP REQ :');
  });

  test('hold only for the user@host that they were seen on, or that the server says it became', async ({ expect }) => {
    const { peer } = await inChannel({ script: { caps: [...ACCOUNTS, 'chghost'] }, config });
    peer.send(
      ':olga!olga@home.test JOIN #test olga :Olga',
      ':op!op@home.test JOIN #test * :Op',
      ':x!x@h MODE #test +o op',
    );
    peer.send(':op!op@home.test CHGHOST op user.test');
    expect(await peer.ask('op', '!whoami')).toBe('op, op op@user.test');
    expect(await peer.ask('olga', '!whoami')).toBe('olga, user olga@user.test');
  });

  test('outlast a change of host that the server does not announce, if it vouches for them', async ({ expect }) => {
    const whois = ['311 eggnog op op user.test * :Op', '319 eggnog op :@#test', '318 eggnog op :End'];
    const intercept = (line: string, peer: Peer) =>
      void (line === 'WHOIS op' && peer.send(...whois.map((one) => `:srv.test ${one}`)));
    const { peer } = await inChannel({ script: { intercept } });
    peer.send(':op!op@home.test JOIN #test', ':x!x@h MODE #test +o op');
    for (let round = 0; round < 2; round++) expect(await peer.ask('op', '!whoami')).toBe('op, op op@user.test');
    expect(peer.lines.all.filter((line) => line.startsWith('WHOIS'))).toHaveLength(1);
  });

  test('are nothing in a channel that nobody asked for, which it leaves if it was forwarded there', async ({
    expect,
  }) => {
    const enter = (channel: string) => [
      `:eggnog!bot@bot.test JOIN ${channel}`,
      `:srv.test 353 eggnog = ${channel} :@eve eggnog`,
    ];
    const { peer } = await inChannel();
    peer.send(
      ':srv.test 470 eggnog #full #trap :Forwarding',
      ...enter('#trap'),
      ':eve!eve@user.test PRIVMSG #trap :!whoami',
    );
    expect(await peer.drain()).toEqual(['PART #trap']);
    peer.send(...enter('#lobby'), ':srv.test 353 eggnog = #test :@eve');
    expect(await peer.ask('eve', '!whoami', '#lobby')).toBe('eve, user eve@user.test');
    expect(await peer.ask('eve', '!whoami')).toBe('eve, op eve@user.test');
    expect(peer.lines.all).not.toContain('PART #lobby');
  });

  test('are learnt from what a bouncer sends before the login', async ({ expect }) => {
    const { peer, heard } = await dial({ network: { nickserv: { password: 'hunter22' } } });
    await peer.lines.next('IDENTIFY eggnog hunter22');
    peer.send(':eggnog!bot@bot.test JOIN #test', ':srv.test 353 eggnog = #test :@op eggnog');
    peer.say('op', '!echo too early');
    peer.send(':NickServ!s@services NOTICE eggnog :You are already identified.');
    await heard.next('join eggnog');
    expect(await peer.ask('op', '!whoami')).toBe('op, op op@user.test');
  });

  test('users of RELAYMSG are each a person of their own, with none', async ({ expect }) => {
    const { peer } = await inChannel({
      script: { caps: ['draft/relaymsg'] },
      config: { owners: ['mask:*!relay@*'], rateLimit: { commands: 3 } },
    });
    const ask = (nick: string, text: string, tags = '') => (
      peer.send(`${tags}:${nick}!relay@bridge.test PRIVMSG #test :${text}`),
      peer.reply()
    );
    expect(await ask('ann/discord', '!whoami')).toBe('ann/discord, user ann/discord/relay@bridge.test');
    await ask('ann/discord', '!remind in 1h tea');
    expect(await ask('bob|m', '!reminders', '@draft/relaymsg=bridge ')).toBe('bob|m, You have no reminders.');
    expect(await ask('ann/discord', '!reminders')).toContain('tea');
    expect(await ask('bob/discord', '!echo not limited')).toBe('bob/discord, not limited');
  });
});
