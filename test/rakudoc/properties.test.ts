import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIMITS, parse, render } from '../../src/rakudoc/index.js';

const FORMATS = ['text', 'markdown', 'html'] as const;
const RUNS = { seed: 1225, numRuns: 400 };

const NAMES =
  'pod section nested para code table cell item item3 numitem2 numhead3 defn NAME TITLE Note input constructor';
const PIECES = [
  ...NAMES.split(' ').flatMap((name) => [`\n=begin ${name}`, `\n=end ${name}\n`, `\n=for ${name}`, `\n=${name} `]),
  ...['row', 'column', 'config item', 'config C', 'counter item', 'alias a', 'document'].map((name) => `\n=${name} `),
  ...['toc:*', 'index:1', 'semantic:NAME', 'defn:a', 'file:a.rakudoc', 'citation:'].flatMap((to) => [
    `\n=place ${to}`,
    `P<${to}>`,
  ]),
  ...[
    ' :allow<B>',
    ' :span(2,3)',
    ' :form<%N%D%z>',
    ' :caption<',
    ' :toc',
    ' :id<a>',
    ' :hidden',
    ' :a(',
    ' :restart(-1)',
    ' :delta<v1>',
  ],
  ...[...'ABCDEFLMNPQSVXZΔ'].map((code) => `${code}<`),
  ...[
    '<<',
    '>>',
    '>',
    '>',
    '«',
    '»',
    '|',
    ' | ',
    '\n',
    '\n\n',
    '\n   ',
    '\n= ',
    '\n===\n',
    '#| ',
    '#=(',
    ')',
    '"',
    'a',
    '<script>',
    '\ud83c',
  ],
];
const soup = fc.array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' }).map((pieces) => pieces.join(''));
const anyText = fc.oneof({ arbitrary: soup, weight: 5 }, fc.string({ unit: 'binary' }));

test('any text parses to plain data, with its warnings on its own lines', () => {
  const check = (text, isSource) => {
    const tree = parse(text, { isSource });
    expect(JSON.parse(JSON.stringify(tree))).toEqual(tree);
    const lines = text.split(/\r\n?|\n/).length;
    expect(tree.warnings.filter(({ line }) => !(line >= 1 && line <= lines))).toEqual([]);
  };
  fc.assert(fc.property(anyText, fc.boolean(), check), RUNS);
});

test('any text renders, and never as a script', () => {
  const check = (text) => {
    const [, , html] = FORMATS.map((to) => render(text, { to, readFile: () => text }).output);
    expect(html).not.toContain('<script');
    const ids = html.match(/ id="[^"]*"/g) ?? [];
    expect(new Set(ids).size).toBe(ids.length);
  };
  fc.assert(fc.property(anyText, check), RUNS);
});

test('words survive any nesting of blocks and markup, closed or not', () => {
  const wrappers = [
    ...[
      'B<%>',
      'I«%»',
      'C<<%>>',
      'L<%|/x>',
      'X<%|y>',
      'N<%>',
      'G<%>',
      'B<%',
      '=item2 %',
      '=numhead %',
      '=defn %',
      '    %',
    ],
    ...['nested', 'item', 'code', 'NAME', 'Note', 'table', 'numpara'].flatMap((name) => [
      `\n=begin ${name}\n%\n=end ${name}\n`,
      `\n=begin ${name}\n%`,
    ]),
  ];
  const nesting = fc.array(fc.constantFrom(...wrappers), { maxLength: 5 });
  const check = (nestings) => {
    const words = nestings.map((_, at) => `word${at}x`);
    const pieces = nestings.map((all, at) => all.reduce((inner, outer) => outer.replace('%', inner), words[at]));
    for (const to of FORMATS) {
      const { output } = render(pieces.join('\n\n'), { to });
      expect(words.filter((word) => !output.includes(word))).toEqual([]);
    }
  };
  fc.assert(fc.property(fc.array(nesting, { maxLength: 6 }), check), RUNS);
});

// Were any of these quadratic, the test would run out of time.
test.each(['B<', 'C<<', 'L«', 'X<a|', '=begin nested\n', '=begin code\n', '=alias a ', ':a(', '#|(', ' | ', 'A<x>'])(
  '100,000 times %j',
  (piece) => {
    for (const start of ['', '=for table ']) {
      const text = start + piece.repeat(100_000);
      expect(render(text).warnings.length).toBeLessThanOrEqual(LIMITS.warnings + 1);
      expect(parse(text, { isSource: true }).file).toBe('document');
    }
  },
);

test('100,000 unclosed B< are all shown', () => {
  const text = 'B<'.repeat(100_000);
  expect(render(text)).toEqual({ output: `${text}\n`, warnings: [expect.objectContaining({ line: 1 })] });
});
