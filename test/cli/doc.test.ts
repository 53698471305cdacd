import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from '../support/bot.js';
import { eggnog } from '../support/program.js';

const doc = (cwd, ...args) => eggnog(['doc', ...args], { cwd });

test('prints one document, with its warnings on stderr', async () => {
  const dir = folder({ 'a.rakudoc': 'B<Noël>\nA<x>' });
  const stderr = 'a.rakudoc:2: unknown alias "x"\n';
  expect(await doc(dir, 'a.rakudoc')).toEqual({ code: 0, stdout: '**Noël** A<x>\n', stderr });
  expect((await doc(dir, 'a.rakudoc', '--to', 'html')).stdout).toContain('<strong>Noël</strong>');
  expect((await doc(dir, 'a.rakudoc', '--list-warnings')).stdout).toContain(stderr);
  expect(JSON.parse((await doc(dir, 'a.rakudoc', '--to', 'json')).stdout).content[0].content[0].code).toBe('B');
});

test('places files in any encoding, but none that a link leads out to', async () => {
  const dir = folder({
    'in/a.rakudoc': Buffer.from('\uFEFFP<file:b.rakudoc>\r\n\r\nP<no|file:link/secret.txt>', 'utf16le'),
    'in/b.rakudoc': Buffer.from('Noël P<file:c.rakudoc>', 'latin1'),
    'in/c.rakudoc': 'again',
    'out/secret.txt': 'secret',
  });
  symlinkSync(join(dir, 'out'), join(dir, 'in/link'), 'junction');
  const { stdout, stderr } = await doc(dir, 'in/a.rakudoc');
  expect(stdout).toBe('Noël again\n\nno\n');
  expect(stderr).toContain("outside the document's folder");
});

test('takes custom templates from the configuration', async () => {
  const config = 'plugins: { doc: { templates: { Note: { markdown: "> {{content}}" } } } }';
  const dir = folder({ 'a.rakudoc': '=Note 2*3', 'eggnog.config.yaml': config });
  expect(await doc(dir, 'a.rakudoc', '--to', 'markdown')).toEqual({ code: 0, stdout: '> 2\\*3\n', stderr: '' });
});

test('renders a tree, and goes on past a file that it cannot read', async () => {
  const dir = folder({
    'docs/a.rakudoc': 'L<b|sub/b.*>',
    'docs/a.rakumod': '#| Hi\nsub f {}',
    'docs/bad.rakudoc': Buffer.alloc(9),
    'docs/sub/b.rakudoc': 'b',
    'docs/notes.txt': '',
  });
  const { code, stderr } = await doc(dir, 'docs', '--out', 'site');
  expect(code).toBe(1);
  expect(stderr).toMatch(/^1\/4 .*bad\.rakudoc is not text.*Wrote 3 of 4 files/s);
  expect(readdirSync(join(dir, 'site')).sort()).toEqual(['a.html', 'a.rakumod.html', 'sub']);
  expect(readFileSync(join(dir, 'site/a.html'), 'utf8')).toContain('href="sub/b.html"');
});

test('the shipped sample has no warnings', async () => {
  expect((await doc(folder(), resolve('data/docs'), '--out', 'site')).stderr).toContain('with 0 warnings');
});

test.each([
  [['gone.rakudoc'], 'There is no file or folder gone.rakudoc.'],
  [['.'], '. is a folder. Say where its pages go with --out DIR.'],
  [['.', '--to', 'htlm'], '--to takes text, markdown, html, json, not "htlm". Did you mean html?'],
])('refuses %j', async (args, message) => {
  expect(await doc(folder(), ...args)).toEqual({ code: 1, stdout: '', stderr: `${message}\n` });
});
