import { describe, expect, test } from 'vitest';
import { formatWarning, render } from '../../src/rakudoc/index.js';

/** The lines of the text output, without rules and indentation, and the warnings. */
function shown(source, files = {}) {
  const readFile = (path) => {
    if (path in files) return files[path];
    throw new Error('no such file');
  };
  const { output, warnings } = render(`${source}\n=document :!auto-toc :!auto-index`, { file: 'a.rakudoc', readFile });
  const lines = output.split('\n').filter((line) => /[^\s=~#.+-]/.test(line));
  return [...lines.map((line) => line.trim()), ...warnings.map(formatWarning)];
}

describe('numbers', () => {
  test('headings count whether or not they show it, and imply a skipped level', () => {
    expect(shown('=head a\n=numhead b\n=numhead3 c\n=numhead2 d')).toEqual(['a', '2. b', '2.1.1. c', '2.2. d']);
  });

  test('a list starts again after another block, but not after its own paragraphs or a comment', () => {
    const source = '=begin numitem\na\n\n=code x\n=end numitem\n=comment c\n=numitem b\n=numitem2 c\n=para\n=numitem d';
    expect(shown(source)).toEqual(['1. a', 'x', '2. b', '2.1. c', '1. d']);
  });

  test('=counter goes on, restarts and prefixes', () => {
    expect(shown('=numdefn a\n=counter defn :!restart\n=para x\n=numdefn b')).toEqual(['1. a', 'x', '2. b']);
    expect(shown('=counter item :restart(12)\n=numitem a\n=numitem b')).toEqual(['12. a', '13. b']);
    const source = '=counter code :prefix<head> :restart-after<head2>\n=head a\n=numcode x\n=head b\n=numcode y';
    expect(shown(source)).toEqual(['a', 'Code 1.1.', 'x', 'b', 'Code 2.1.', 'y']);
    const except = '=counter item :restart-except-after<item code>\n=numitem a\n=code x\n=numitem b';
    expect(shown(except)).toEqual(['1. a', 'x', '2. b']);
  });

  test('blocks can share a counter, and be cited by number', () => {
    const source = '=config formula :counter<code>\n=numcode x\n=for numformula :numalias<F>\ny\n\nSee A<F>.';
    expect(shown(source)).toEqual(['Code 1.', 'x', 'Formula 2.', 'y', 'See Formula 2.']);
  });

  test.each([
    ['%N:ord %D:uc', 112, '112th NEW YEAR'],
    ['%N:ord:uc', 23, '23RD'],
    ['%A%% %D:pc', 28, 'AB% New Year'],
    ['%T %r', 1994, 'Head mcmxciv'],
    ['%Z', 105, '壹佰零伍'],
    ['%z', 14, '十四'],
    ['%j', 1110, '千百十'],
    ['%N:lang<hi>', 25, '२५'],
  ])(':form<%s> of %i', (form, start, expected) => {
    expect(shown(`=counter head :restart(${start})\n=for numhead :form<${form}>\nnew year`)).toEqual([expected]);
  });

  test('bullets can be chosen', () => {
    expect(shown('=config item2 :bullet«\\c[SNOWMAN]»\n=item a\n=item2 b')).toEqual(['• a', '☃ b']);
  });
});

describe('scope', () => {
  test('=config and =alias end with their block', () => {
    const inner = '=begin section\n=alias N inner\n=config C :allow<B>\n=config item :bullet<+>\n=item A<N> C<B<x>>';
    expect(shown(`=alias N outer\n${inner}\n=end section\n=item A<N> C<B<x>>`)).toEqual([
      '+ inner `**x**`',
      '• outer `B<x>`',
    ]);
  });

  test('an alias may hold blocks, and must come before its use', () => {
    const source = 'A<none|L>\n=alias L =item a\n=        =item b\nList: A<L>';
    expect(shown(source)).toEqual(['none', 'List:', '• a', '• b', 'a.rakudoc:1: unknown alias "L"']);
  });
});

describe('placements', () => {
  test('a hidden semantic block is placed before it is defined', () => {
    expect(shown('=place semantic:AUTHOR\ntext\n=for AUTHOR :hidden\nRudolph')).toEqual(['AUTHOR', 'Rudolph', 'text']);
  });

  test('definitions of both kinds', () => {
    expect(shown('(P<defn:nog>) (P<defn:cup>)\n=defn nog\na drink\n\nA D<mug|cup> holds it')[0]).toBe(
      '(a drink) (A *mug* holds it)',
    );
  });

  test('the contents and the index, to a depth', () => {
    const source = '=place toc:1\n=place index:*\n=head a\n=head2 b\n=for head :!toc\nc\n\nX<d|tree, fir; bell>';
    expect(shown(source).slice(0, 5)).toEqual(['• a', '• bell: c', '• tree', '◦ fir: c', 'a']);
  });

  test('files are found from the file that places them, and warn under their own name', () => {
    const files = { 'in/b.rakudoc': 'B<b> G<g>\n=place file:c.txt', 'in/c.txt': 'B<c>' };
    expect(shown('=place file:in/b.rakudoc', files)).toEqual([
      '**b** G<g>',
      'B<c>',
      'in/b.rakudoc:1: unknown markup code G<>',
    ]);
  });

  test.each([
    ['file:../b.txt', "it is outside the document's folder"],
    ['file:in/../../b.txt', "it is outside the document's folder"],
    ['file:..\\b.txt', "it is outside the document's folder"],
    ['file:/b.txt', "it is outside the document's folder"],
    ['file:a.rakudoc', 'it would contain itself'],
    ['file:gone.txt', 'no such file'],
    ['https://example.org/b.txt', 'nothing is fetched from a network'],
    ['semantic:NAME', 'no such semantic block'],
  ])('%s gives its alternative and a warning', (address, reason) => {
    expect(shown(`P<sorry|${address}>`)).toEqual(['sorry', `a.rakudoc:1: cannot place "${address}": ${reason}`]);
  });

  test('cycles are refused', () => {
    const files = { 'b.rakudoc': '=place file:c.rakudoc', 'c.rakudoc': '=place file:./b.rakudoc' };
    expect(shown('=place file:b.rakudoc', files).at(-1)).toMatch(/^c.rakudoc:1: .* contain itself/);
    expect(shown('=NAME P<semantic:NAME>').at(-1)).toMatch(/contain itself/);
    expect(shown('=alias X A<X>\nA<X>').at(-1)).toMatch(/contains itself/);
  });

  test('aliases that double at every step are cut short', () => {
    const steps = Array.from({ length: 40 }, (_, n) => `=alias a${n + 1} A<a${n}>A<a${n}>`);
    expect(shown(['=alias a0 ho', ...steps, 'A<a40>'].join('\n')).at(-1)).toMatch(/at most 2,000,000 characters/);
  });
});

test('the contents, notes and index come by themselves', () => {
  const { output } = render('=TITLE T\n=head H\n\naN<first N<second>> X<b>');
  expect(output.split(/\n+(?:[#=]+\n+)?/)).toEqual([
    'T',
    'Contents',
    '• H',
    'H',
    'a[1] b',
    'Notes',
    '[1] first [2]',
    '[2] second',
    'Index',
    '• b: H',
    '',
  ]);
});

test('formulas and citations fall back to their source', () => {
  expect(shown('F<x^2> F<half|1/2> Q<moore>\n=citation @book{moore}')).toEqual([
    'x^2 half [moore]',
    'References',
    '@book{moore}',
  ]);
});

test('=document :error lists the warnings in the page', () => {
  expect(render('=document :error\nA<x>').output).toContain('document:2: unknown alias "x"');
});
