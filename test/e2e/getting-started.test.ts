import { chmodSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parseEnv } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { folder } from '../support/bot.js';
import { connectClient } from '../support/client.js';
import { needs } from '../support/needs.js';
import { CLI, ROOT, runToEnd, startEggnog } from '../support/program.js';
import { startInspircd } from '../support/servers.js';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const blocks = (page: string, language: string) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm')), ([, code]) => code);

describe.runIf(needs('inspircd', 'anope', 'openssl'))('getting-started.md', () => {
  // A folder stands in for the machine's root. What needs the real one is left out: npm, useradd and systemd.
  test('leads to a logged-in bot that knows its owner, and that operating.md can back up', async () => {
    const server = await startInspircd();
    onTestFinished(server.stop);
    const root = folder({ 'bin/eggnog': `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n` });
    chmodSync(join(root, 'bin/eggnog'), 0o755);
    symlinkSync(join(ROOT, 'deploy'), join(root, 'deploy'));
    for (const dir of ['etc/systemd/system', 'var/lib/eggnog']) mkdirSync(join(root, dir), { recursive: true });
    const here = (text: string) =>
      text
        .replace(/^(sudo )?(npm|useradd) .*\n/gm, '')
        .replace(/sudo |-g eggnog |runuser -u eggnog -- /g, '')
        .replace(/ (?=\/(etc|var)\/)/g, ` ${root}`)
        .replace('irc.libera.chat', `127.0.0.1:${server.tlsPort}`);
    const env = { PATH: join(root, 'bin') + delimiter + process.env.PATH, NODE_EXTRA_CA_CERTS: server.ca };
    const shell = (script: string) => runToEnd('bash', ['-ec', here(script)], { cwd: root, env });

    const [yours, bots, status] = blocks('docs/getting-started.md', 'text');
    const register = async (typed: string) => {
      const [, nick, message] = /^\/nick (\S+)\n\/msg NickServ (.*)/.exec(typed)!;
      const client = await connectClient(server.port, nick, ['#mychannel']);
      client.say('NickServ', message);
      await client.lines.next(' 900 ');
      return client;
    };
    const you = await register(yours);
    await (await register(bots)).quit();

    const [install, configure, keep] = blocks('docs/getting-started.md', 'sh');
    expect(await shell(install + configure + keep)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^42\n[^]*Owner account:myaccount will be recognised/),
    });

    const [, args] = /^ExecStart=\S+ eggnog (.*)/m.exec(here(read('deploy/eggnog.service')))!;
    const secrets = parseEnv(readFileSync(join(root, 'etc/eggnog/secrets.env'), 'utf8')) as Record<string, string>;
    const bot = startEggnog(join(root, 'var/lib/eggnog'), args.split(' '), { ...env, ...secrets });
    await bot.log.next('Connected to 127.0.0.1 as mybot');
    await bot.log.next('Joined #mychannel');
    expect(await you.ask('#mychannel', '!help', 'mybot')).toContain('Try ');
    const [, nick, command] = /^\/msg (\S+) (.*)/.exec(status)!;
    you.say(nick, command);
    await you.lines.next(/PRIVMSG myaccount .*127\.0\.0\.1: connected/);

    expect(await you.ask('#mychannel', '!learn rules = Be kind', 'mybot')).toContain('Learned');
    const [backUp] = blocks('docs/operating.md', 'sh');
    expect(await shell(backUp)).toMatchObject({ code: 0, stdout: expect.stringContaining('Backed up') });
  });
});
