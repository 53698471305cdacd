import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder } from '../support/bot.js';
import { eggnog, startEggnog } from '../support/program.js';
import { startScripted } from '../support/scripted.js';

describe('eval', () => {
  test('prints the whole result, or the refusal on stderr', async () => {
    const { code, stdout } = await eggnog(['eval', 'expand {1..5000}']);
    expect([code, stdout.split('\n').length]).toEqual([0, 5001]);
    expect(await eggnog(['eval', 'uptme'])).toEqual({
      code: 1,
      stdout: '',
      stderr: 'There is no command "uptme". Did you mean uptime?\n',
    });
  });

  test('pipes in a file or stdin, in any encoding', async () => {
    const input = Buffer.from('\ufeffæ\r\nø\r\n', 'utf16le');
    expect((await eggnog(['eval', '--input', 'in.txt', 'echo'], { cwd: folder({ 'in.txt': input }) })).stdout).toBe(
      'æ\nø\n',
    );
    expect((await eggnog(['eval', '--input', '-', 'echo'], { input })).stdout).toBe('æ\nø\n');
    expect(await eggnog(['eval', '--input', 'absent.txt', 'echo'])).toMatchObject({
      code: 1,
      stderr: 'absent.txt does not exist.\n',
    });
  });

  test('--json gives one line for each, in order, whatever a plugin prints', async () => {
    const noisy = `export default { name: 'noisy', commands: { noise: { run() { console.log('noise'); return 'done'; } } } };`;
    const cwd = folder({ 'eggnog.config.yaml': 'plugins: { ./noisy.mjs: {} }', 'noisy.mjs': noisy });
    const { code, stdout } = await eggnog(['eval', '--json'], {
      cwd,
      input: `expand {a,b}\r\n\nnoise\nraku++\n${'echo x\n'.repeat(20)}top 0`,
    });
    expect([
      code,
      ...stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ]).toEqual([
      0,
      { ok: true, lines: ['a', 'b'] },
      { ok: false, error: 'There is no command in that line.' },
      { ok: true, lines: ['done'] },
      { ok: true, lines: [] },
      ...Array(20).fill({ ok: true, lines: ['x'] }),
      { ok: false, error: expect.stringContaining('n must be') },
    ]);
  });
});

test('with no network it opens the console, which prints just the replies to a pipe', async () => {
  expect(await eggnog([], { input: 'raku++\neggnog: scores\n\necho bye' })).toEqual({
    code: 0,
    stdout: '« raku » points: main: 1\nbye\n',
    stderr: expect.stringContaining('--server'),
  });
});

test.each(['eggnog.config.yaml', 'bot.json'])(
  'init writes %s, which joins a server, and does not overwrite it',
  async (file) => {
    const [server, cwd] = [await startScripted(), folder()];
    const flags = [
      '--config',
      file,
      '--server',
      `127.0.0.1:${server.port}`,
      '--no-tls',
      '--nick',
      'nog',
      '--channel',
      '#test',
      '--owner',
      'olga',
    ];
    expect((await eggnog(['init', ...flags], { cwd })).code).toBe(0);
    const written = readFileSync(join(cwd, file), 'utf8');
    expect(await eggnog(['init', '--config', file], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--force'),
    });
    expect(readFileSync(join(cwd, file), 'utf8')).toBe(written);
    startEggnog(cwd, ['--config', file]);
    expect(await (await server.joined()).ask('ann', 'nog: echo hi')).toBe('ann, hi');
  },
);

test('every subcommand has --help', async () => {
  const names = Array.from((await eggnog(['--help'])).stdout.matchAll(/^ {2}eggnog (\w+)/gm), ([, name]) => name);
  expect(names).toEqual(expect.arrayContaining(['console', 'eval', 'init', 'check', 'new']));
  const helps = await Promise.all(names.map((name) => eggnog([name, '--help'])));
  for (const [at, name] of names.entries())
    expect(helps[at]).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Usage: eggnog ${name}`),
    });
});

test.each([
  [['consoel'], 'Did you mean console?'],
  [['--sever', 'x'], 'Did you mean --server?'],
  [['--channel', '#a'], 'go with --server'],
  [['--server', '127.0.0.1:99999'], 'port must be'],
  [['check', '--config', 'absent.yaml'], 'absent.yaml: There is no such file'],
  [['new', '../escape'], 'will not do'],
])('%j is refused', async (args, message) => {
  expect(await eggnog(args)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});

test('check catches a mistyped network in the options of forge, feeds and moderation', async () => {
  const config = {
    networks: { libera: { host: 'irc.test' } },
    plugins: {
      forge: {
        secret: 'hush-hush',
        repos: { 'nog/bot': ['libera #advent', 'liberra #advent'] },
        issues: { 'libera #a': { repo: 'nog/bot', kind: 'github' }, 'oftc #b': { repo: 'nog/bot', kind: 'github' } },
      },
      feeds: { follow: { blog: { url: 'https://blog.test/feed', to: 'Libera #advent' } } },
      moderation: { reportTo: { '#a': '#ops', '#b': 'libera #ops', '#c': 'lbera #ops' } },
    },
  };
  const { code, stderr } = await eggnog(['check'], { cwd: folder({ 'eggnog.config.json': JSON.stringify(config) }) });
  const slip = 'names a network that is not configured.';
  expect(stderr).toContain(`plugins.forge.repos.nog/bot[1] ${slip} Did you mean libera?`);
  expect(stderr).toContain(`plugins.forge.issues.oftc #b ${slip} The networks are libera.`);
  expect(stderr).toContain(`plugins.feeds.follow.blog.to[0] ${slip} Did you mean libera?`);
  expect(stderr).toContain(`plugins.moderation.reportTo.#c ${slip} Did you mean libera?`);
  expect([code, stderr]).toEqual([1, expect.stringContaining('has 4 problems.')]);
});
