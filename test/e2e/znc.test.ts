import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connectClient } from '../support/client.js';
import { embeddedBot } from '../support/embedded.js';
import { needs } from '../support/needs.js';
import { botFolder, eggnog, startEggnog } from '../support/program.js';
import { startInspircd, startTunnel, startZnc, type Inspircd } from '../support/servers.js';

const HELLO = `export default { name: 'hello', commands: { hello: { run: (args, ctx) => 'hello ' + ctx.nick } } };`;
const JOINED = /^:eggnog!\S+ JOIN/;

describe.runIf(needs('znc', 'inspircd', 'anope', 'openssl'))('behind ZNC', () => {
  let server: Inspircd;
  beforeAll(async () => void (server = await startInspircd()));
  afterAll(() => server?.stop());

  test('it chats and keeps its promises, while the server is cut and restored', async () => {
    const tunnel = await startTunnel(server.port);
    const znc = await startZnc(tunnel.port);
    const ann = await connectClient(server.port, 'ann');
    const olga = await connectClient(server.port, 'olga');
    olga.say('NickServ', 'REGISTER correct-horse');
    await olga.lines.next(' 900 ');
    await expect.poll(async () => (ann.send('NAMES #test'), ann.lines.next(' 353 '))).toContain('eggnog');
    const config = { owners: ['account:olga'], plugins: { './hello.mjs': {} } };
    const cwd = botFolder(znc.port, config, { password: 'bot/net:secret' }, { 'hello.mjs': HELLO });
    const bot = startEggnog(cwd, ['--debug']);
    await bot.log.next(' 315 ');

    expect(await olga.ask('#test', '!status')).toContain('local: connected');
    await ann.lines.next('local: connected');
    expect(await ann.ask('#test', '!hello')).toBe('ann, hello ann');
    ann.say('#test', 'raku++');
    expect(await ann.ask('#test', '!remind in 3s tea')).toContain('I will remind you');

    tunnel.cut();
    await bot.log.next('no connection to its server');
    await olga.quit();
    const thief = await connectClient(server.port, 'olga');
    expect(await eggnog(['check', '--connect'], { cwd })).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('has no connection'),
    });
    ann.send('MODE #test +i');
    await ann.sync();
    tunnel.restore();
    await bot.log.next('Could not join #test');
    expect(await thief.ask('eggnog', 'status')).toBe('Only owners may use status.');

    ann.send('INVITE eggnog #test');
    await ann.lines.next(JOINED);
    expect(await ann.reply()).toMatch(/^ann, reminder.*: tea$/);
    expect(await ann.ask('#test', '!scores raku')).toBe('ann, « raku » points: main: 1');
    await expect.poll(() => ann.ask('#test', '!reminders')).toBe('ann, You have no reminders.');
    expect(bot.log.text).not.toMatch(/Trying again|PRIVMSG \*status/);
  });

  test('with a nickserv login it knows the operators who were there first, after a restart too', async () => {
    const znc = await startZnc(server.port);
    const op = await connectClient(server.port, 'keeper', ['#den']);
    op.say('NickServ', 'REGISTER correct-horse');
    await op.lines.next(' 900 ');
    await expect.poll(async () => (op.send('ISON eggnog'), op.lines.next(' 303 '))).toContain('eggnog');
    const nickserv = { account: 'keeper', password: 'correct-horse' };
    // The second time, ZNC is logged in already, and sends the channel before NickServ has answered.
    for (const answer of [/ 900 /, /already identified/]) {
      const bot = await embeddedBot(znc.port, {
        network: { password: 'bot/net:secret', nickserv, channels: ['#den'] },
      });
      await bot.log.next(answer);
      await expect.poll(() => bot.room('#den')?.member('keeper')?.account).toBe('keeper');
      expect(await op.ask('#den', '!whoami')).toBe('keeper, op keeper');
      expect(bot.log.text).not.toMatch(/horse|Trying again/);
      await bot.stop();
    }
  });
});
