// Each contender writes its configuration, with throttles off, and says how it is started.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const NOBODY = 65_534;

export const CLI = here('../dist/cli.js');

export function configureEggnog(dir, port, { channels = ['#bench'], ...rest } = {}) {
  const networks = { bench: { host: '127.0.0.1', port, tls: false, channels, flood: false } };
  // YAML, as most operators have it, so that loading its parser counts.
  writeFileSync(join(dir, 'eggnog.config.yaml'), JSON.stringify({ nick: 'bot', rateLimit: false, networks, ...rest }));
}

/** How to start an Eggnog that tells its live heap. */
export function withHeapProbe(stderr = 'ignore') {
  const args = ['--expose-gc', '--import', new URL('heap-probe.js', import.meta.url).href, CLI];
  return [process.execPath, args, { stdio: ['ignore', 'ignore', stderr, 'ipc'] }];
}

export const eggnog = {
  name: 'Eggnog',
  isInstalled: true,
  score: (name, points) => [`!scores ${name}`, new RegExp(`main: ${points}$`)],
  prepare(dir, port) {
    configureEggnog(dir, port);
    return [process.execPath, [CLI]];
  },
};

/** With one added plugin, of this source. */
export const eggnogWith = (source) => ({
  ...eggnog,
  prepare(dir, port) {
    writeFileSync(join(dir, 'added.mjs'), source);
    configureEggnog(dir, port, { plugins: { './added.mjs': {} } });
    return [process.execPath, [CLI]];
  },
});

export const limnoriaWith = (...plugins) => ({
  name: 'Limnoria',
  isInstalled: existsSync('/usr/bin/supybot'),
  score: (name, points) => [`!karma ${name}`, new RegExp(`total karma of ${points}\\b`)],
  prepare(dir, port) {
    const settings = {
      nick: 'bot',
      networks: 'bench',
      'networks.bench.servers': `127.0.0.1:${port}`,
      'networks.bench.ssl': 'False',
      'networks.bench.channels': '#bench',
      'reply.whenAddressedBy.chars': '!',
      'protocols.irc.throttleTime': 0,
      'abuse.flood.command': 'False',
      'log.stdout': 'False',
      plugins: plugins.join(' '),
      ...Object.fromEntries(plugins.map((plugin) => [`plugins.${plugin}`, 'True'])),
      'plugins.Karma.allowUnaddressedKarma': 'True',
    };
    writeFileSync(
      join(dir, 'bot.conf'),
      Object.entries(settings)
        .map(([key, value]) => `supybot.${key}: ${value}\n`)
        .join(''),
    );
    return ['/usr/bin/supybot', ['--allow-root', 'bot.conf']];
  },
});

const eggdrop = {
  name: 'Eggdrop',
  isInstalled: existsSync('/usr/bin/eggdrop'),
  prepare(dir, port) {
    const script = `set mod-path /usr/lib/eggdrop/modules/
      set nick bot; set username bot; set userfile bot.user; set chanfile bot.chan; set pidfile bot.pid
      foreach module {blowfish channels server ctcp irc} { loadmodule $module }
      set servers { 127.0.0.1:${port} }
      set flood-msg 0:0; set flood-ctcp 0:0
      channel add #bench { flood-chan 0:0 flood-ctcp 0:0 flood-join 0:0 }
      proc echo {nick host hand chan text} { putnow "PRIVMSG $chan :$text" }
      bind pub - !echo echo\n`;
    writeFileSync(join(dir, 'bot.conf'), script);
    // It will not run as root.
    return ['/usr/bin/eggdrop', ['-mn', 'bot.conf'], process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {}];
  },
};

export const floor = {
  name: 'floor',
  isInstalled: true,
  prepare: (_dir, port) => [process.execPath, [here('floor.cjs'), String(port)]],
};

export const CONTENDERS = [eggnog, limnoriaWith('Utilities', 'Karma', 'Status'), eggdrop, floor];
