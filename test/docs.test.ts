import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runExamples } from 'eggnog-bot/testing';
import { expect, test } from 'vitest';
import { reference } from '../scripts/reference.js';
import { folder, testBot } from './support/bot.js';
import { ROOT, runToEnd } from './support/program.js';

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
  expect(Object.keys(samples)).toEqual(['cookies.ts', 'cookies.test.mjs', 'fibonacci.ts', 'embedded.ts']);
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
});

test("the README's transcript is what the bot says, with the README's plugin", async () => {
  const bot = await testBot({ dir: folder(samplesOf('README.md')), options: { './hello.mjs': {} } });
  const transcript = read('README.md').match(/^<\w+> .*/gm) ?? [];
  const replayed: string[] = [];
  for (const line of transcript.filter((one) => !one.startsWith('<eggnog>'))) {
    const [, nick, text] = /^<(\w+)> +(.*)/.exec(line)!;
    replayed.push(line, ...(await bot.say(text, { nick })).map((reply) => `<eggnog> ${reply}`.trimEnd()));
  }
  expect(transcript).toContain('<eggnog> ann, hello ann');
  expect(replayed).toEqual(transcript);
});

test('links between the pages lead somewhere', () => {
  const links = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([\w./-]+)[^)]*\)/g), ([, target]) => join(dirname(page), target)),
  );
  expect(links).toEqual(expect.arrayContaining(PAGES.slice(1)));
  expect(links.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});
