import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { definePlugin } from 'eggnog-bot';
import { create, Header, type HeaderData } from 'tar';
import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';
import { eggnog } from '../support/program.js';

const EMPTY = '{"format":1,"journal":1,"tables":[]}';

async function home() {
  const cwd = folder();
  const stateDir = join(cwd, 'data/state');
  const run = (...args: string[]) => eggnog(args, { cwd });
  const bot = await testBot({ plugins: ['points'], config: { stateDir } });
  await bot.say('raku++');
  const total = async () => (await run('eval', '--network', 'test', 'sum')).stdout.trim();
  return { cwd, stateDir, run, bot, total };
}

function archiveOf(...entries: (HeaderData & { text?: string })[]): Buffer {
  const blocks = entries.flatMap(({ text = '', ...data }) => {
    const header = Buffer.alloc(512);
    new Header({ type: 'File', size: text.length, mode: 0o600, ...data }).encode(header);
    return [header, Buffer.from(text.padEnd(Math.ceil(text.length / 512) * 512, '\0'))];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

test('a backup comes back only with the bot stopped, and what it replaced can come back too', async () => {
  const { cwd, run, bot, total } = await home();
  expect((await run('backup', 'b.tar.gz')).stdout).toContain('Backed up 1 record');
  expect(statSync(join(cwd, 'b.tar.gz')).mode & 0o777).toBe(0o600);
  await bot.say('perl++');
  expect(await run('restore', 'b.tar.gz')).toMatchObject({ code: 1, stderr: expect.stringContaining('is running') });
  await bot.stop();
  const { stdout } = await run('restore', 'b.tar.gz');
  expect(await total()).toBe('Total points: 1');
  await run('restore', /eggnog restore (.+)/.exec(stdout)?.[1] ?? '');
  expect(await total()).toBe('Total points: 2');
});

test('a backup beside a busy bot holds one moment', async () => {
  const pair = definePlugin({
    name: 'pair',
    commands: {
      both: {
        summary: 'Set two keys in one go',
        run({ text }, { store }) {
          for (const key of ['a', 'b']) store.set(key, text.padEnd(40_000));
        },
      },
      same: {
        summary: 'Compare them',
        run: (_, { store }) => `${store.has('a') && store.get('a') === store.get('b')}`,
      },
    },
  });
  const [from, to] = [folder(), folder()];
  const start = (cwd: string) => testBot({ plugins: [pair], config: { stateDir: join(cwd, 'data/state') } });
  const bot = await start(from);
  await bot.run('both 0');
  let isDone = false;
  const backup = eggnog(['backup', join(to, 'b.tgz')], { cwd: from }).finally(() => (isDone = true));
  for (let at = 1; !isDone; at++) await bot.run(`both ${at}`);
  expect((await backup).code).toBe(0);
  expect((await eggnog(['restore', 'b.tgz'], { cwd: to })).code).toBe(0);
  expect(await (await start(to)).run('same')).toEqual(['true']);
});

test("tar's own archive of a state folder replaces a damaged state, which is kept as it was", async () => {
  const { cwd, stateDir, run, bot, total } = await home();
  // The tar program skips the lock's socket. This library now and then hangs on it.
  const filter = (path: string) => !path.endsWith('.sock');
  await create({ gzip: true, cwd, file: join(cwd, 'own.tar.gz'), filter }, ['./data']);
  await bot.stop();
  writeFileSync(join(stateDir, 'state.json'), 'damaged');
  expect((await run('restore', 'own.tar.gz')).code).toBe(0);
  expect(await total()).toBe('Total points: 1');
  const kept = readdirSync(stateDir).find((name) => name.startsWith('replaced-')) ?? '';
  expect(readFileSync(join(stateDir, kept, 'state.json'), 'utf8')).toBe('damaged');
});

const sound = { path: 'state.json', text: EMPTY };

test.each([
  ['no archive', Buffer.from('hello'), 'is no .tar.gz'],
  ['a cut archive', archiveOf(sound).subarray(0, -6), 'It is damaged'],
  ['some other archive', archiveOf({ path: 'notes.txt', text: 'x' }), 'holds no state.json'],
  ['a damaged state', archiveOf({ ...sound, text: '{"format":1' }), 'Its state.json is damaged. Nothing was changed.'],
  ['a newer format', archiveOf({ ...sound, text: '{"format":99}' }), 'from a newer Eggnog'],
  ['a path that leads out', archiveOf(sound, { path: '../out.txt', text: 'x' }), 'leads outside'],
  ['a link', archiveOf({ path: 'state.json', type: 'SymbolicLink', linkpath: '../x' }), 'is a link'],
])('%s is refused, and nothing changes', async (_, archive, refusal) => {
  const { cwd, stateDir, run, bot } = await home();
  await bot.stop();
  writeFileSync(join(cwd, 'bad.tar.gz'), archive);
  const look = () => [readdirSync(cwd, { recursive: true }).sort(), readFileSync(join(stateDir, 'state.json'), 'utf8')];
  const before = look();
  expect(await run('restore', 'bad.tar.gz')).toMatchObject({ code: 1, stderr: expect.stringContaining(refusal) });
  expect(look()).toEqual(before);
});

test('a backup replaces neither a good one with nothing, nor a file of another kind', async () => {
  const cwd = folder({ 'b.tar.gz': 'good', 'notes.yaml': 'mine' });
  expect((await eggnog(['backup', 'b.tar.gz'], { cwd })).stderr).toContain('holds no state');
  expect((await eggnog(['backup', 'notes.yaml'], { cwd })).stderr).toContain('ends in .tar.gz');
  expect(readFileSync(join(cwd, 'b.tar.gz'), 'utf8')).toBe('good');
});
