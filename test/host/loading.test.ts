import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder } from '../support/bot.js';
import { botFolder, eggnog, ROOT, runToEnd } from '../support/program.js';
import { scriptedBot, startScripted } from '../support/scripted.js';

const plugin = (name: string, result = `'${name}'`) =>
  `{ name: '${name}', commands: { ${name}: { summary: '', isolated: true, run: () => ${result} } } }`;

async function results(dir: string, ...commands: string[]) {
  const { stdout, stderr } = await eggnog(['eval', '--json'], { cwd: dir, input: commands.join('\n') });
  return {
    lines: stdout
      .trim()
      .split('\n')
      .flatMap((line) => JSON.parse(line).lines ?? JSON.parse(line).error),
    stderr,
  };
}

test('a plugin may be any kind of file, a folder or a package, and needs no eggnog-bot beside it', async () => {
  const plugins = ['./a.js', 'b.mjs', './c.cjs', './d.ts', './e', './f', 'eggnog-plugin-g', '@scope/h'];
  const dir = folder({
    'eggnog.config.json': JSON.stringify({ plugins: Object.fromEntries(plugins.map((key) => [key, {}])) }),
    'a.js': `import { shout } from 'helper'; export default ${plugin('aa', `shout('aa')`)}`,
    'b.mjs': `import { readFile } from 'node:fs/promises';
      const text = await readFile(new URL('./b.txt', import.meta.url), 'utf8'); export default ${plugin('bb', 'text')}`,
    'b.txt': 'bb',
    'c.cjs': `const { block } = require('eggnog-bot'); module.exports = ${plugin('cc', `block(require('node:path').basename(__filename))`)}`,
    'd.ts': `import { definePlugin } from 'eggnog-bot'; import { Name } from './lib/name.js'; export default definePlugin(${plugin('dd', 'Name.D as string')})`,
    'lib/name.ts': `export enum Name { D = 'dd' }`,
    'e/index.ts': `export default ${plugin('ee')}`,
    'f/package.json': '{ "name": "f", "exports": "./main.mjs" }',
    'f/main.mjs': `export default ${plugin('ff')}`,
    'node_modules/helper/package.json': '{ "type": "module", "exports": { "import": "./index.js" } }',
    'node_modules/helper/index.js': 'export const shout = (text) => text.toUpperCase();',
    'node_modules/eggnog-plugin-g/package.json': '{ "type": "module", "exports": "./g.js" }',
    'node_modules/eggnog-plugin-g/g.js': `import { block } from 'eggnog-bot'; export default ${plugin('gg', `block('gg')`)}`,
    'node_modules/@scope/h/index.js': `exports.__esModule = true; exports.default = ${plugin('hh')}`,
  });
  expect(await results(dir, 'aa', 'bb', 'cc', 'dd', 'ee', 'ff', 'gg', 'hh')).toEqual({
    lines: ['AA', 'bb', 'c.cjs', 'dd', 'ee', 'ff', 'gg', 'hh'],
    stderr: '',
  });
});

test('plugins that fail to load are named, and the others run', async () => {
  const files = {
    'syntax.ts': 'export default {\n name: ;',
    'throws.mjs': 'throw new Error("at import")',
    'empty.mjs': 'export {}',
    'needs.mjs': 'import "absent";',
    'good.mjs': `export default ${plugin('good')}`,
  };
  const plugins = Object.fromEntries(
    [...Object.keys(files), './missing.js', 'no-such-package'].map((key) => [key, {}]),
  );
  const dir = folder({ ...files, 'eggnog.config.json': JSON.stringify({ plugins: { ...plugins, points: false } }) });
  const { lines, stderr } = await results(dir, 'good', 'scores');
  expect(lines).toEqual(['good', expect.stringContaining('There is no command "scores"')]);
  const problems = [
    'syntax.ts:2: Unexpected ";"',
    'throws.mjs: at import',
    'empty.mjs: It exports no plugin',
    'Could not resolve "absent"',
    'missing.js does not exist',
    'npm install no-such-package',
  ];
  for (const problem of problems) expect(stderr).toContain(problem);
  expect(await eggnog(['check'], { cwd: dir })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has 6 problems'),
  });
});

test("strays are logged under their plugin's name, and the bot lives", async () => {
  const stray = `export default { name: 'leaky', commands: { leak: { run() {
    Promise.reject(new Error('rejected')); setTimeout(() => { throw new Error('thrown'); });
  } } } };`;
  const { peer, bot } = await scriptedBot({
    config: { plugins: { './stray.mjs': {} } },
    files: { 'stray.mjs': stray },
  });
  peer.say('ann', '!leak');
  for (const error of ['rejected', 'thrown']) expect(await bot.log.next(`Error: ${error}`)).toContain('[leaky]');
  expect(await peer.ask('ann', '!echo alive')).toBe('ann, alive');
});

describe('reloading', () => {
  const main = (setup = '') => `import { version } from './version.ts';
    export default {
      name: 'live',
      setup(ctx) { ${setup} },
      on: { message: ({ text }) => text === 'hook' && \`hook \${version}\` },
      commands: {
        visit: { run: (_, { store }) => (store.set('n', (store.get('n') ?? 0) + 1), \`\${version} \${store.get('n')}\`) },
        heavy: { isolated: true, run: () => version },
      },
    };`;
  async function liveBot(args: string[] = []) {
    const files = { 'live.mjs': main(), 'version.ts': `export const version: string = 'one';` };
    const config = { owners: ['mask:olga!*@*'], plugins: { './live.mjs': {} } };
    const scene = await scriptedBot({ config, files, args });
    return { ...scene, config, write: (name: string, text: string) => writeFileSync(join(scene.dir, name), text) };
  }

  test.each(['reload', 'SIGHUP', '--watch'])(
    'by %s picks up an imported file, in workers too, and keeps state and connection',
    async (way) => {
      const { peer, bot, server, write } = await liveBot(way === '--watch' ? [way] : []);
      expect([await peer.ask('ann', '!visit'), await peer.ask('ann', '!heavy')]).toEqual(['ann, one 1', 'ann, one']);
      write('version.ts', `export const version: string = 'two';`);
      if (way === 'reload') expect(await peer.ask('olga', '!reload')).toMatch(/^olga, Reloaded/);
      if (way === 'SIGHUP') bot.process.kill(way);
      await bot.log.next('Reloaded.');
      expect([await peer.ask('ann', '!visit'), await peer.ask('ann', '!heavy')]).toEqual(['ann, two 2', 'ann, two']);
      peer.say('ann', 'hook');
      expect(await peer.drain()).toEqual(['PRIVMSG #test :ann, hook two']);
      expect(server.peers).toHaveLength(1);
    },
  );

  test.each([
    ['version.ts', 'export const version = ;', 'version.ts:1'],
    ['live.mjs', main('throw new Error("no luck")'), 'Its setup failed: no luck'],
    ['live.mjs', main().replace('visit:', 'HEAVY:'), 'It declares the command heavy twice'],
    ['eggnog.config.json', '{ "prefx": "?" }', 'Did you mean prefix?'],
  ])(
    'a broken %s is reported, and the old version keeps running, in new workers too (%#)',
    async (name, text, problem) => {
      const { peer, write } = await liveBot();
      write(name, text);
      expect(await peer.ask('olga', '!reload')).toContain(problem);
      expect([await peer.ask('ann', '!visit'), await peer.ask('ann', '!heavy')]).toEqual(['ann, one 1', 'ann, one']);
    },
  );

  test('a changed configuration takes effect on the same connection', async () => {
    const { peer, bot, server, write } = await liveBot();
    const local = { host: '127.0.0.1', port: server.port, tls: false, flood: false, channels: ['#new'] };
    write('eggnog.config.json', JSON.stringify({ nick: 'nog', prefix: '?', networks: { local } }));
    bot.process.kill('SIGHUP');
    expect(await peer.lines.until('JOIN')).toEqual(['PART #test', 'NICK nog', 'JOIN #new']);
    expect(await peer.ask('ann', '?which visit', '#new')).toContain('There is no command "visit"');
  });
});

test('an embedded bot connects, and after stop the process exits by itself', async () => {
  const server = await startScripted();
  const program = `import { readFileSync } from 'node:fs';
    import { createBot } from '${ROOT}dist/index.js';
    const leave = { name: 'leave', setup: ({ timers }) => timers.every(1000, () => {}), commands: { leave: { run: () => void bot.stop() } } };
    const bot = createBot(JSON.parse(readFileSync('eggnog.config.json')), { plugins: [leave], log() {} });
    await bot.start();`;
  const dir = botFolder(
    server.port,
    { plugins: { './heavy.mjs': {} } },
    {},
    { 'main.mjs': program, 'heavy.mjs': `export default ${plugin('heavy')}` },
  );
  const finished = runToEnd(process.execPath, ['main.mjs'], { cwd: dir });
  const peer = await server.joined();
  expect(await peer.ask('ann', '!heavy')).toBe('ann, heavy');
  peer.say('ann', '!leave');
  expect(await finished).toEqual({ code: 0, stdout: '', stderr: '' });
});
