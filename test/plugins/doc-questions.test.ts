import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';

const page = (category: string, title: string, body: string) =>
  `=begin pod :category("${category}")\n=TITLE ${title}\n\n${body}\n\n=end pod\n`;
const sections = (texts: Record<string, string>) =>
  Object.entries(texts)
    .map(([heading, text]) => `=head2 ${heading}\n\n${text}\n`)
    .join('\n');
const type = (declaration: string, members: Record<string, string>) =>
  page('basic', declaration.split(' ', 2).join(' '), `    ${declaration} { }\n\nA type.\n\n${sections(members)}`);

// Laid out as a clone of Raku/doc is.
const FILES = {
  'type-graph.txt': 'class List is Cool\n',
  'doc/Type/Any.rakudoc': type('class Any', { 'routine map': 'Hands on.', 'method keys': 'Indexes.' }),
  'doc/Type/Mu.rakudoc': type('class Mu', { 'method say': 'Says itself.' }),
  'doc/Type/Cool.rakudoc': type('class Cool', { 'routine uc': 'Shouts.' }),
  'doc/Type/List.rakudoc': type('class List', {
    'routine map': 'Examples come later.\n\nMaps a list.',
    'infix cmp': 'Of lists.',
  }),
  'doc/Type/Array.rakudoc': type('class Array is List', { 'method pop': 'Takes the last.' }),
  'doc/Type/Map.rakudoc': type('class Map does Associative', { 'method keys': 'Lists the keys.' }),
  'doc/Type/Hash.rakudoc': type('class Hash is Map', { 'method key': 'One key.' }),
  'doc/Type/Associative.rakudoc': type('role Associative', { 'method of': 'The type of the values.' }),
  'doc/Type/Frame.rakudoc': type('class Frame', {
    'method for': 'Obscure.',
    'method my': 'Obscure.',
    'method multi': 'Obscure.',
    'method map': 'Obscure.',
  }),
  'doc/Language/control.rakudoc': page(
    'fundamental',
    'Control',
    sections({
      'X<for|Control flow,for>': 'Loops over a L<list|/type/List>.',
      'X<with without|Control flow,with without>': 'Tests for a value.',
      'X<Multi-dispatch|Syntax,multi>': 'Picks a candidate.',
      'X<Heredocs: :to|Syntax,heredocs :to>': 'Quotes many lines.',
      'Multi-line and embedded comments': 'Use brackets.',
      Control: 'Shares its name with the title.',
    }),
  ),
  'doc/Language/perl-func.rakudoc': page(
    'migration',
    'Perl to Raku',
    sections({ my: 'As in Perl.', wantarray: 'Gone.' }),
  ),
  'doc/Language/operators.rakudoc': page(
    'fundamental',
    'Operators',
    sections({
      'prefix C<//>': 'Is it defined?',
      'infix C<//>': 'The first defined.',
      'infix cmp': 'Compares anything.',
      'infix C<?? !!>': 'Chooses.\n\nX<|Operators,flipflop>',
      'infix ff': 'Toggle operator\n\nIs true for a while.',
      'prefix C<-->': 'Takes one away.',
    }),
  ),
  'doc/Language/variables.rakudoc': page(
    'fundamental',
    'Variables',
    `${sections({
      'The C<my> declarator': 'Makes it lexical.\n\nX<|Variables,$*IN>X<|Variables,$*OUT>',
      Handles: 'There are three.\n\n=item C<$*IN>\nStandard input.\n\n=item C<$*OUT>\nStandard output.',
      Settings:
        'X<|Programs,ELF_OPT>\n=item C<ELF_OPT>\n\nHolds options.\n\nAn X<odd one|Language,rare bird;Syntax,oddity> is here.',
    })}`,
  ),
};

const QUESTIONS: [asked: string[], text: string, link: string][] = [
  [
    ['map', 'sub map', '.map', '&map', 'map()', '`map`', 'what is map?', 'Array.map', '@elves.map'],
    'Maps a list.',
    'type/List#routine_map',
  ],
  [['Map', 'class Map'], 'A type.', 'type/Map'],
  [['Hash.keys', '%h.keys', 'Hash keys'], 'Lists the keys.', 'type/Map#method_keys'],
  [['Hash.of'], 'The type of the values.', 'type/Associative#method_of'],
  [['Array.uc'], 'Shouts.', 'type/Cool#routine_uc'],
  [['Hash.say'], 'Says itself.', 'type/Mu#method_say'],
  [['for', 'for loop'], 'Loops over a list.', 'language/control#for'],
  [['.for', 'method for'], 'Obscure.', 'type/Frame#method_for'],
  [['my', 'my keyword'], 'Makes it lexical.', 'language/variables#The_my_declarator'],
  [['multi'], 'Picks a candidate.', 'language/control#Multi-dispatch'],
  [['without'], 'Tests for a value.', 'language/control#with_without'],
  [['heredoc', ':to'], 'Quotes many lines.', 'language/control#Heredocs:_:to'],
  [['multiline comments'], 'Use brackets.', 'language/control#Multi-line_and_embedded_comments'],
  [['control#Control'], 'Shares its name with the title.', 'language/control#Control_0'],
  [['wantarray'], 'Gone.', 'language/perl-func#wantarray'],
  [['//', 'infix:<//>', '// operator'], 'The first defined.', 'language/operators#infix_//'],
  [['cmp'], 'Compares anything.', 'language/operators#infix_cmp'],
  [['??', '?? !!', '??!!'], 'Chooses.', 'language/operators#infix_??_!!'],
  [['--', 'prefix --'], 'Takes one away.', 'language/operators#prefix_--'],
  [['flip-flop'], 'Toggle operator: Is true for a while.', 'language/operators#index-entry-flipflop'],
  [['$*IN'], 'Standard input.', 'language/variables#index-entry-$*IN'],
  [['$*OUT'], 'Standard output.', 'language/variables#index-entry-$*OUT'],
  [['ELF_OPT'], 'Holds options.', 'language/variables#index-entry-ELF__OPT'],
  [['oddity'], 'An odd one is here.', 'language/variables#index-entry-rare_bird-oddity-odd_one'],
];

test.each(['/doc', ''])("a Raku channel's questions get the right text and link, from the clone%s", async (below) => {
  const doc = { dir: folder(FILES) + below, baseUrl: 'https://docs.raku.org' };
  const bot = await testBot({ plugins: ['doc'], options: { doc } });
  for (const [questions, text, link] of QUESTIONS) {
    for (const question of questions) {
      const [answer] = await bot.run(`doc ${question}`).catch((error) => [error.message]);
      expect.soft(answer.split(' — ').slice(1), question).toEqual([text, `https://docs.raku.org/${link}`]);
    }
  }
  expect((await bot.run('doc map'))[1]).toBe('Also: Any.map, Frame.map, Map');
  expect((await bot.run('doc //'))[1]).toBe('Also: prefix //');
});
