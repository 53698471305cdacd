import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { folder, testBot } from '../support/bot.js';

const FILES = {
  'Type/Sleigh.rakudoc': `=TITLE class Sleigh
=SUBTITLE A flying cart

    class Sleigh { }

A B<Sleigh> carries L<sacks|Sack.*>.N<Many.> It M<flies|Loud>.

It lands too.
=head2 method load

    multi method load(Sack $s,
                      :$gently)
    multi method load()

Puts a sack on board.
=head2 sub load

The same.
=head2 method stable

Parks it.
=head2 infix C«+>», infix C<⊕>

Hitches X<reindeer|Animals,caribou> on.
=head2 Care and repair

Wax the runners.
=head2 The C<$*SNOW> variable

How deep it is.`,
  'Type/Sack.rakudoc': '=TITLE class Sack\n=head2 method load\n\nFills it.\n=head2 method tie\n\nP<file:tie.rakudoc>',
  'Type/tie.rakudoc': '=TITLE Knots\n=para Closes it.',
  'Type/Stable.rakudoc': '=TITLE class Stable\n\nA warm place.',
  'lib/Elf.rakumod': '#| Wraps a gift.\nmethod wrap(Gift $g) {\n}',
};

async function docBot(options: object = {}, files: Record<string, string | Buffer> = FILES) {
  const dir = folder(files);
  const doc = { dir, baseUrl: 'https://example.org/docs/', templates: { Loud: { text: '{{content}}!' } }, ...options };
  const bot = await testBot({ plugins: ['doc'], options: { doc } });
  const ask = (name) => bot.run(`doc ${name}`).then(String, (error) => error.message);
  return { bot, dir, ask };
}

test('answers with the signature or subtitle, the first paragraph and a link', async () => {
  const { ask } = await docBot();
  const page = 'https://example.org/docs/Type/Sleigh.html';
  expect(await ask('Sleigh')).toBe(`class Sleigh: A flying cart — A Sleigh carries sacks. It flies!. — ${page}`);
  const load = `multi method load(Sack $s, :$gently); multi method load() — Puts a sack on board. — ${page}#method_load`;
  for (const name of ['Sleigh.load', 'sleigh.LOAD', 'Sleigh::load', 'Sleigh load', 'Sleigh.load()']) {
    expect(await ask(name)).toBe(load);
  }
  expect(await ask('Sack.tie')).toContain('Closes it.');
});

test('finds operators, sections, index entries and declarations', async () => {
  const { ask } = await docBot();
  for (const name of ['+>', '⊕', 'infix:<⊕>', 'caribou'])
    expect(await ask(name)).toContain(' — Hitches reindeer on. — ');
  expect(await ask('care and repair')).toMatch(/^Care and repair — Wax the runners\. — .*#Care_and_repair$/);
  expect(await ask('$*SNOW')).toContain('How deep it is.');
  expect(await ask('Elf.wrap')).toMatch(/^method wrap\(Gift \$g\) — Wraps a gift\./);
});

test('case tells a type from a method', async () => {
  const { ask } = await docBot();
  expect([await ask('Stable'), await ask('stable')]).toEqual([
    expect.stringContaining('A warm place.'),
    expect.stringContaining('Parks it.'),
  ]);
});

test('answers an ambiguous name with the best entry and then the others, and suggests for a wrong one', async () => {
  const { ask } = await docBot();
  expect(await ask('load')).toMatch(/ — Puts a sack on board\. — \S+#method_load,Also: Sack\.load$/);
  expect(await ask('Sliegh')).toBe('The documentation has nothing on "Sliegh". Did you mean Sleigh?');
  expect(await ask('Sleigh.lod')).toMatch(/Did you mean Sleigh\.load\?$/);
  expect(await ask('Stable.load')).toMatch(/Try Sack\.load, Sleigh\.load\.$/);
  expect(await ask('constructor')).toBe('The documentation has nothing on "constructor".');
});

test.each([
  [{ baseUrl: 'https://docs.raku.org' }, 'https://docs.raku.org/type/Stable'],
  [{ links: 'raku' }, 'https://example.org/docs/type/Stable'],
  [{ baseUrl: undefined }, 'Type/Stable.rakudoc'],
])('with %j the link is %s', async (options, link) => {
  expect(await (await docBot(options)).ask('Stable')).toBe(`class Stable — A warm place. — ${link}`);
});

test('other commands are answered while the folder is indexed', async () => {
  const { bot, ask } = await docBot();
  const answer = ask('Stable');
  expect(await Promise.race([answer, bot.run('echo first', { nick: 'bob' })])).toEqual(['first']);
  expect(await answer).toContain('A warm place.');
});

test('a file that is not text is logged and left out', async () => {
  const { bot, ask } = await docBot({}, { ...FILES, 'bad.rakudoc': Buffer.alloc(9) });
  expect(await ask('Stable')).toContain('A warm place.');
  expect(JSON.stringify(bot.logs)).toContain('bad.rakudoc');
});

test('an empty folder is reported, and new files are found', async () => {
  const { bot, dir, ask } = await docBot({}, {});
  expect(await ask('Holly')).toBe('There are no RakuDoc files in plugins.doc.dir.');
  writeFileSync(join(dir, 'Holly.rakudoc'), 'Prickly.');
  expect(await ask('Holly')).toContain('Prickly.');
  writeFileSync(join(dir, 'Ivy.rakudoc'), 'Climbs.');
  await bot.advance(3_600_000);
  await vi.waitFor(async () => expect(await ask('Ivy')).toContain('Climbs.'), 20_000);
});

test('with only the sample, a miss says so, and how to load the rest', async () => {
  const bot = await testBot({ plugins: ['doc'] });
  await expect(bot.run('doc sprintf')).rejects.toThrow(
    /only a small sample.*github\.com\/Raku\/doc.*plugins\.doc\.dir/,
  );
});
