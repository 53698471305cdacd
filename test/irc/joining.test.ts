import { describe, test } from 'vitest';
import { dial, embeddedBot, inChannel } from '../support/embedded.js';
import type { Peer } from '../support/scripted.js';

/** Refuses each JOIN with the next numeric, and then lets the bot in. */
const refusing = (numerics: string[]) => (line: string, peer: Peer) =>
  line.startsWith('JOIN') &&
  numerics.length > 0 &&
  (peer.send(`:srv.test ${numerics.shift()} eggnog #test :Cannot join`), true);
const INVITE = ':op!o@h INVITE eggnog #TEST';

describe.concurrent('it gets in', () => {
  test('with a key that an operator changed, after a full channel and a restart too', async ({ expect }) => {
    const [numerics, network] = [[] as string[], { channels: ['#test old'] }];
    const { peer, server, stop, dir, log } = await inChannel({ script: { intercept: refusing(numerics) }, network });
    numerics.push('471');
    peer.send(':op!o@h MODE #test -k+k old newer', ':op!o@h KICK #test eggnog', INVITE);
    await log.next('Could not join');
    peer.send(INVITE);
    await log.next('Joined');
    expect(peer.lines.all.filter((line) => line.startsWith('JOIN'))).toEqual(
      ['old', 'newer', 'newer'].map((key) => `JOIN #test ${key}`),
    );
    expect(log.text).not.toContain('newer');
    await stop();

    numerics.push('475');
    await embeddedBot(server.port, { dir, network });
    const again = await server.accept();
    expect([await again.lines.next('JOIN'), await again.lines.next('JOIN')]).toEqual([
      'JOIN #test newer',
      'JOIN #test old',
    ]);
  });

  test.for([
    ['477', undefined],
    ['474', ':srv.test 900 eggnog eggnog!bot@bot.test eggnog :You are now logged in'],
    ['473', INVITE],
    ['480', INVITE],
  ])('soon after a %s, given %s', async ([numeric, cue], { expect }) => {
    const { peer, log } = await dial({ script: { intercept: refusing([numeric!]) } });
    expect(await log.next('Could not')).toBe('Could not join #test: Cannot join');
    peer.send(':op!o@h INVITE eggnog #unasked', ...(cue ? [cue] : []));
    await log.next('Joined #test');
    expect(peer.lines.text).not.toContain('#unasked');
  });

  test('by command while 30 channels wait their turn, and gives the reason for a throttle', async ({ expect }) => {
    const channels = ['#test', ...Array.from({ length: 30 }, (_, at) => `#c${at}`)];
    const intercept = (line: string, peer: Peer) =>
      line === 'JOIN #busy' && (peer.send(':srv.test 480 eggnog #busy :Throttled'), true);
    const network = { channels, flood: { burst: 1, intervalMs: 250 } };
    const { peer } = await inChannel({
      script: { intercept, software: 'solanum-1.0', features: 'BOT=B' },
      network,
      config: { owners: ['mask:olga!*@*'] },
    });
    expect(await peer.ask('olga', '!join #new')).toBe('olga, Joined #new.');
    expect(await peer.ask('olga', '!join #busy')).toBe('olga, I could not join #busy: Throttled.');
    await expect.poll(() => peer.lines.all).toContain('MODE eggnog +B');
    expect(peer.lines.all).not.toContain('JOIN #c29');
  });

  test('under another nick if its own is forbidden, and says why', async ({ expect }) => {
    const intercept = (line: string, peer: Peer) =>
      line.startsWith('NICK egg') && (peer.send(':srv.test 432 * eggnog :Reserved for services'), true);
    const { peer, log } = await inChannel({ script: { intercept } });
    expect(peer.nick).toMatch(/^bot\d+$/);
    expect(log.all).toContain('The server refused the nick eggnog: Reserved for services');
  });

  test('or else gives up for a while, if every nick is', async ({ expect }) => {
    const intercept = (line: string, peer: Peer) =>
      line.startsWith('NICK') && (peer.send(':srv.test 432 * x :Erroneous'), true);
    const { peer, log, stop } = await dial({ script: { intercept } });
    expect(await log.next('Trying again')).toContain('refused every nick: Erroneous');
    expect(peer.lines.all.filter((line) => line.startsWith('NICK'))).toHaveLength(6);
    await stop();
  });
});
