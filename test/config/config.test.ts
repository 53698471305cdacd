import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadSettings } from '../../src/config/load.js';
import { folder } from '../support/bot.js';
import { eggnog, ROOT, startEggnog } from '../support/program.js';
import { startScripted } from '../support/scripted.js';

const check = (files: Record<string, string | Buffer>) => eggnog(['check'], { cwd: folder(files) });
/** What `check` does first, without the cost of a process. */
function load(files: Record<string, string | Buffer>) {
  process.chdir(folder(files));
  return loadSettings().finally(() => process.chdir(ROOT));
}

const YAML = '# café\nnetworks:\n  found:\n    host: 127.0.0.1\n';
const JSON_TEXT = '{ "networks": { "found": { "host": "127.0.0.1" } } }';
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['eggnog.config.yaml', `\ufeff${YAML}`],
  ['eggnog.config.yml', utf16(YAML.replaceAll('\n', '\r\n'))],
  ['config/eggnog.yaml', Buffer.from(YAML, 'latin1')],
  ['.eggnogrc', YAML],
  ['.eggnogrc.yaml', 'networks:\n  found: &shared { host: a }\n  other: { <<: *shared, nick: b }'],
  ['.eggnogrc', `// a comment\n${JSON_TEXT}`],
  ['.eggnogrc.json', utf16(JSON_TEXT).swap16()],
  ['eggnog.config.json', `\ufeff/* a */ {\r\n// b\r\n"networks": { "found": { "host": "127.0.0.1", }, }, }`],
  ['package.json', `{ "eggnog": ${JSON_TEXT} }`],
  ['package.json', `\ufeff{ "eggnog": ${JSON_TEXT} }`],
])('%s is found and read (%#)', async (name, content) => {
  expect((await load({ [name]: content })).networks).toHaveProperty('found');
});

test.each([
  ['eggnog.config.mjs', `export default ${JSON_TEXT}`],
  ['eggnog.config.js', `module.exports = ${JSON_TEXT}`],
  ['eggnog.config.ts', `import type { Config } from 'eggnog-bot';\nexport default ${JSON_TEXT} satisfies Config;`],
  ['eggnog.config.ts', utf16(`export default ${JSON_TEXT};`)],
])('%s is found and run (%#)', async (name, content) => {
  expect(await check({ [name]: content })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Networks: found'),
  });
});

test.each([
  ['eggnog.config.yaml', ''],
  ['eggnog.config.yaml', '# only a comment\n'],
  ['eggnog.config.yaml', 'plugins:\n  # maze: false\nnetworks:\n'],
  ['eggnog.config.json', '// only a comment'],
  ['eggnog.config.json', utf16('')],
  ['package.json', '{ "name": "other" }'],
])('an empty %s means the defaults (%#)', async (name, content) => {
  expect((await load({ [name]: content })).networks).toEqual({});
});

describe('a slip gives the file, the key and the fix, and never the password', () => {
  const inNetwork = (text: string) =>
    `networks:\n  n:\n    host: h\n    password: hunter22\n    ${text}\n    tls: true\n`;
  test.each([
    [inNetwork('channels:\n      - #chan'), 'networks.n.channels[0] has no value', '"#channel"'],
    [inNetwork('channels: #chan'), 'networks.n.channels has no value', '"#channel"'],
    [inNetwork('channels: [#chan]'), 'Line 5, near channels', '["#channel"]'],
    [inNetwork('channels: ["#a", #b]'), 'Line 5, near channels', '["#channel"]'],
    [inNetwork('channels: [chan]'), 'networks.n.channels[0]', '"#advent"'],
    ['prefix: !\nnick: a', 'prefix has no value', '"!"'],
    [inNetwork('prot: 6697'), 'networks.n.prot is not a known key', 'Did you mean port?'],
    [inNetwork('port: high'), 'networks.n.port', 'a whole number from 1 up to 65,535'],
    [
      inNetwork('sasl: { password: "${NOT_SET_ANYWHERE}" }'),
      'networks.n.sasl.password uses ${NOT_SET_ANYWHERE}',
      'Set that',
    ],
    [inNetwork('sasl: { password: ${HOME} }'), 'Line 5, near sasl', '"${NAME}"'],
    [inNetwork('sasl: { password: *hunter22 }'), 'Line 5, near sasl', 'needs quotes'],
    [inNetwork('sasl: { password: a,hunter22 }'), 'networks.n.sasl has an unknown key', 'need quotes'],
    [inNetwork('sasl: { password:hunter22 }'), 'networks.n.sasl.password', 'a space after its colon'],
    [inNetwork('host: again'), 'Line 5, near host', 'stands twice'],
    ['nick:\u00a0nog', 'Line 1, near nick', 'no-break space'],
  ])('(%#)', async (text, key, fix) => {
    const { message } = await load({ 'eggnog.config.yaml': text }).then(
      () => new Error('It was read.'),
      (error) => error,
    );
    for (const part of ['eggnog.config.yaml', key, fix]) expect(message).toContain(part);
    expect(message).not.toContain('hunter');
  });

  test.each([
    [inNetwork('sasl: { password: a,hunter22 }'), 'networks.n.sasl has an unknown key', 'need quotes'],
    ['owners: [alice]', 'owners[0]', 'never a bare nick'],
    ['plugins: { points: { confrim: true } }', 'plugins.points.confrim', 'Did you mean confirm?'],
    ['plugins: { ponits: false }', 'Plugin ponits', 'Did you mean points?'],
    ['plugins: { echo: { fallback: true } }', 'Plugin echo', 'a command of the plugin basics'],
  ])('through check (%#)', async (text, key, fix) => {
    const { code, stdout, stderr } = await check({ 'eggnog.config.yaml': text });
    for (const part of ['eggnog.config.yaml', key, fix]) expect(stderr).toContain(part);
    expect([code, (stdout + stderr).includes('hunter')]).toEqual([1, false]);
  });

  test('in JSON too', async () => {
    const { stderr } = await check({ 'eggnog.config.json': '{\n "web": { "token": hunter22 }\n}' });
    expect(stderr).toMatch(/eggnog\.config\.json: Line 2, near web/);
    expect(stderr).not.toContain('hunter');
  });
});

test('a password that looks like a number, a date or a switch is sent as typed, to a port in quotes', async () => {
  const passwords = ['012345', '1e5', '1.50', '12345678901234567890', 'no', '0x1F', '2025-12-01'];
  const servers = await Promise.all(passwords.map(() => startScripted()));
  const networks = servers.map(
    ({ port }, at) => `  n${at}: { host: 127.0.0.1, port: "${port}", tls: no, password: ${passwords[at]} }`,
  );
  startEggnog(folder({ 'eggnog.config.yaml': `networks:\n${networks.join('\n')}` }));
  const sent = await Promise.all(servers.map(async (server) => (await server.accept()).lines.next('PASS')));
  expect(sent).toEqual(passwords.map((password) => `PASS ${password}`));
});

test('paths are relative to the file', async () => {
  const dir = folder({ 'etc/bot.yaml': 'stateDir: ../var' });
  await eggnog(['--config', 'etc/bot.yaml', 'eval', 'raku++'], { cwd: dir });
  expect(readdirSync(join(dir, 'var'))).toContain('state.json');
});

test.each(readdirSync(join(ROOT, 'config')).filter((name) => name.includes('.example.')))(
  'config/%s is sound',
  async (name) => {
    const env = { EGGNOG_PASSWORD: 'a-password', EGGNOG_TOKEN: 'a-long-enough-token' };
    expect(await eggnog(['check', '--config', join(ROOT, 'config', name)], { env })).toMatchObject({
      code: 0,
      stderr: '',
    });
  },
);
