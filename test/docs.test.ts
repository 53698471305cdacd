import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runExamples, type TestBot } from 'eggnog-bot/testing';
import { expect, test } from 'vitest';
import { reference } from '../scripts/reference.js';
import { folder, testBot } from './support/bot.js';
import { fromGitHub, SECRET } from './support/forge.js';
import { eggnog, ROOT, runToEnd } from './support/program.js';

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : [])),
];

/** A page's JavaScript and TypeScript samples, each under the name in its first line. */
function samplesOf(page: string): Record<string, string> {
  const samples = read(page).matchAll(/^```[jt]s\n(?:\/\/ (\S+)\n)?([^]*?)^```/gm);
  return Object.fromEntries(Array.from(samples, ([, name, code]) => [name, code]));
}

test('the command reference is current; if not, run `npm run docs`', async () => {
  expect(read('docs/commands.md')).toBe(await reference());
});

test('every sample in plugins.md compiles and runs', async () => {
  const samples = samplesOf('docs/plugins.md');
  expect(Object.keys(samples)).toEqual(['cookies.ts', 'cookies.test.mjs', 'porter.ts', 'fibonacci.ts', 'embedded.ts']);
  const dir = folder({ ...samples, 'embedded.mjs': samples['embedded.ts'], 'package.json': '{ "type": "module" }' });
  mkdirSync(join(dir, 'node_modules'));
  symlinkSync(ROOT, join(dir, 'node_modules/eggnog-bot'));
  const typed = Object.keys(samples).filter((name) => name.endsWith('.ts'));
  const compile = [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--noEmit',
    '--module',
    'nodenext',
    ...typed,
  ];
  for (const args of [compile, ['cookies.test.mjs'], ['embedded.mjs']]) {
    expect(await runToEnd(process.execPath, args, { cwd: dir })).toEqual({ code: 0, stdout: '', stderr: '' });
  }
  expect(await runExamples('./fibonacci.ts', { dir })).toEqual(['fib 10', 'nextfib']);

  const bot = await testBot({ dir, plugins: ['./porter.ts'] });
  const op = { role: 'op', network: 'libera', channel: '#advent' } as const;
  expect(await bot.say('see #7', { ...op, nick: 'bob', role: 'user' })).toEqual(['bob, https://example.org/issues/7']);
  expect(await bot.say('!door show bob', op)).toEqual(['ann, Kick bob?']);
  await bot.say('yes', op);
  expect(bot.sentRaw).toEqual([expect.stringMatching(/^KICK #advent bob :?Good night/)]);
  expect(await bot.advance(86_400_000)).toEqual(['The door is open.']);
});

const CAST = { olga: { role: 'owner' }, otto: { role: 'op' }, mal: { userId: 'mal@mal.example' } };

/** Says the users' lines of a page's chat, and gives the chat as written and as it went. */
async function replay(page: string, bot: TestBot): Promise<{ written: string[]; replayed: string[] }> {
  const written = (read(page).match(/^<\w+> .*/gm) ?? []).map((line) => line.replace(/> +/, '> '));
  const replayed = bot.sent.map(({ text }) => `<eggnog> ${text}`);
  for (const line of written.filter((one) => !one.startsWith('<eggnog>'))) {
    const [, nick, text] = /^<(\w+)> (.*)/.exec(line)!;
    replayed.push(line, ...(await bot.say(text, { nick, ...CAST[nick] })).map((reply) => `<eggnog> ${reply}`));
  }
  return { written, replayed: replayed.map((line) => line.replaceAll('\u200b', '').trimEnd()) };
}

test.each(['chatting', 'configuration', 'operating'])('the chat in %s.md is what the bot says', async (page) => {
  const { written, replayed } = await replay(`docs/${page}.md`, await testBot());
  expect(written).not.toEqual([]);
  expect(replayed).toEqual(written);
});

test("the README's chat is what the bot says, with the README's plugin", async () => {
  const bot = await testBot({
    dir: folder(samplesOf('README.md')),
    options: { './hello.mjs': {}, links: {}, forge: { secret: SECRET, repos: { 'nog/bot': ['test #test'] } } },
    fetch: () => new Response('<title>How memory leaks</title>', { headers: { 'content-type': 'text/html' } }),
  });
  const url = 'https://forge.example.org/nog/bot/commit/1a2b3c4';
  const commit = { id: '1a2b3c4'.padEnd(40, '0'), message: 'Fix the leak', url, author: { name: 'zoe' } };
  const push = { ref: 'refs/heads/main', before: '1'.repeat(40), after: commit.id, commits: [commit] };
  await bot.visit('/hooks/forge', fromGitHub('push', push));
  await expect.poll(() => bot.sent).toHaveLength(1);
  const { written, replayed } = await replay('README.md', bot);
  expect(replayed).toEqual(written);
});

test.each(['configuration', 'operating'])('the first configuration in %s.md is sound', async (page) => {
  const [, yaml] = /^```yaml\n([^]*?)^```/m.exec(read(`docs/${page}.md`))!;
  const cwd = folder({ 'eggnog.config.yaml': yaml.replace(/\$\{\w+\}/g, 'sesame') });
  expect(await eggnog(['check'], { cwd })).toMatchObject({ code: 0, stderr: '' });
});

test('links lead to pages and headings that exist, and to every page', () => {
  const anchorsOf = (page: string) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g), ([, target, anchor]) => ({
      page,
      path: target ? join(dirname(page), target) : page,
      anchor,
    })),
  );
  expect(links.map(({ path }) => path)).toEqual(expect.arrayContaining(PAGES.slice(1)));
  const leads = ({ path, anchor }) => existsSync(join(ROOT, path)) && (!anchor || anchorsOf(path).includes(anchor));
  expect(links.filter((link) => !leads(link))).toEqual([]);
});
