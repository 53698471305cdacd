import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { describe, expect, onTestFinished, test } from 'vitest';
import { folder } from '../support/bot.js';
import { connectClient } from '../support/client.js';
import { findProgram, needs } from '../support/needs.js';
import { eggnog, launch, startEggnog } from '../support/program.js';
import { startNgircd } from '../support/servers.js';

const PLUGINS = ['Karma', 'Factoids', 'Seen', 'Later', 'Aka', 'RSS'];

/** Serves a feed of these titles, newest first, and gives its address. With a query it is empty. */
async function serveFeed(titles: string[]): Promise<string> {
  const item = (title: string) => `<item><title>${title}</title><link>https://example.org/${title}</link></item>`;
  const server = createServer(({ url }, response) => {
    const items = url === '/feed.xml' ? titles.map(item).join('') : '';
    response.end(`<rss version="2.0"><channel><title>Blog</title>${items}</channel></rss>`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/feed.xml`;
}

describe.runIf(needs('ngircd', 'supybot'))('a real Limnoria', () => {
  test('moves in with one command, and Eggnog takes its place', async () => {
    const { port } = await startNgircd();
    const titles = ['one'];
    const feed = await serveFeed(titles);
    const old = folder({
      'conf/users.conf': 'user 1\n  name ann\n  capability owner\n  hostmask ann!*ann@127.0.0.1\n\n',
      // Its RSS plugin needs this library to load, but need read no feed to be told of one.
      'python/feedparser.py': 'def parse(*args, **named): raise OSError("Not read")\n',
      'bot.conf': `supybot.nick: nog
supybot.reply.whenAddressedBy.chars: @
supybot.networks: local
supybot.networks.local.servers: 127.0.0.1:${port}
supybot.networks.local.ssl: False
supybot.networks.local.channels: #test
supybot.networks.local.channels.key.#test: s\\xe9same
supybot.protocols.irc.throttleTime: 0
supybot.drivers.poll: 0.02
supybot.abuse.flood.command: False
supybot.plugins.Karma.response: True
supybot.plugins: ${PLUGINS.join(' ')}
${PLUGINS.map((name) => `supybot.plugins.${name}: True\n`).join('')}`,
    });
    const ann = await connectClient(port, 'ann');
    ann.send('MODE #test +k sésame');
    await ann.sync();
    const env = { ...process.env, PYTHONPATH: join(old, 'python') };
    const limnoria = launch(findProgram('supybot')!, ['--allow-root', 'bot.conf'], { cwd: old, env });
    onTestFinished(async () => void (await limnoria.stop('SIGKILL')));
    await ann.lines.next(/^:nog!\S+ JOIN/);
    const lessons = [
      'raku++',
      'raku++',
      '@learn git rebase is it moves commits',
      '@learn git rebase is ask Zoë, $nick',
      '@learn rules is be kind',
      '@factoids lock rules',
      '@later tell bob the build is green, at last',
      '@aka add hello "echo hi"',
      `@rss add blog ${feed}`,
      '@rss announce add blog',
      `@rss announce add ${feed}?again`,
      `@rss add quiet ${feed}?quiet`,
    ];
    for (const lesson of lessons)
      expect(await ann.ask('#test', lesson, 'nog'), lesson).toMatch(/succeeded|karma is now/);
    await limnoria.stop();
    await ann.lines.next(/^:nog!\S+ QUIT/);

    const home = folder();
    const { stdout, code } = await eggnog(['import', 'limnoria', join(old, 'bot.conf')], { cwd: home });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/Did not come over:[^]*1 alias: .*\n +hello/)]);
    expect(stdout).toMatch(/1 user account: .*\n +ann/);
    expect((await eggnog(['check'], { cwd: home })).stdout).toContain('is sound');
    const config = readFileSync(join(home, 'eggnog.config.yaml'), 'utf8');
    expect((load(config) as { plugins: object }).plugins).toEqual({
      feeds: {
        follow: {
          blog: { url: feed, to: ['local #test'] },
          '127-0-0-1': { url: `${feed}?again`, to: ['local #test'] },
          quiet: { url: `${feed}?quiet`, to: [] },
        },
      },
    });
    const [allowance] = /fetch: .*/.exec(stdout)!;
    const hurried = config
      .replace('tls: false', '$&\n    flood: false')
      .replace('feeds:', '$&\n    intervalSeconds: 1');
    writeFileSync(join(home, 'eggnog.config.yaml'), `${hurried}rateLimit: false\n${allowance}\n`);

    startEggnog(home);
    await ann.lines.next(/^:nog!\S+ JOIN/);
    const bob = await connectClient(port, 'bob', []);
    await bob.join('#test', 'sésame');
    expect(await bob.ask('#test', 'morning', 'nog')).toMatch(/ann said .*: the build is green, at last$/);
    expect(await bob.ask('#test', '@karma raku', 'nog')).toBe('bob, « raku » points: main: 2');
    expect(await bob.ask('#test', '@git rebase', 'nog')).toMatch(/^bob, it moves commits.*ask Zoë, bob$/);
    expect(await bob.ask('#test', '@forget rules', 'nog')).toContain('is locked');
    expect(await bob.ask('#test', '@seen ann', 'nog')).toMatch(/ann was last seen in #test .*<ann> @rss add quiet/);
    await expect.poll(() => bob.ask('#test', '@feed latest blog', 'nog')).toContain('example.org/one');
    titles.unshift('two');
    expect(await bob.reply('nog')).toBe('[blog] two https://example.org/two');
  });
});
