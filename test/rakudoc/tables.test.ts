import { expect, test } from 'vitest';
import { parse, plainText, render, resolve } from '../../src/rakudoc/index.js';

const table = (lines) => `=begin table\n${lines.join('\n')}\n=end table`;

/** Each row as `a|b`, with `#` before a header and `×` before spans. */
function rows(...lines) {
  const cell = ({ role, columnSpan, rowSpan, content }) =>
    (role === 'data' ? '' : '#') +
    plainText(content).trim() +
    (columnSpan * rowSpan > 1 ? `×${columnSpan},${rowSpan}` : '');
  return resolve(parse(table(lines))).content[0].content.map((row) => row.content.map(cell).join('|'));
}

test('columns are split by bars, plus signs or spaces', () => {
  expect(rows('| a | b + c |', '|   | \\| |')).toEqual(['a|b + c', '||']);
  expect(rows('a | b', '==+==', 'c + d')).toEqual(['#a|#b', 'c|d']);
  expect(rows('a b   c', '      d', 'e')).toEqual(['a b|c', '|d', 'e|']);
  expect(rows('L<a | /b> | C<c + d>')).toEqual(['a|c + d']);
});

test('with a separator between all rows, a row may take several lines', () => {
  expect(rows('     per', 'day  head', '===  ====', 'one  pear', '     tree', '', 'two  dove')).toEqual([
    '#day|#per head',
    'one|pear tree',
    'two|dove',
  ]);
  expect(rows('a | b', '--+--', 'c | d', '--+--', 'e | f')).toEqual(['a|b', 'c|d', 'e|f']);
});

const SPANS = [
  '=row :header',
  '=for cell :row-span(2)',
  'a',
  '=for cell :span(2, 1)',
  'b',
  '=row :header',
  '=cell c',
  '=cell d',
];

test('a procedural table fills across and down, around its spans', () => {
  expect(rows(...SPANS, '=row', '=column :label', '=cell e', '=cell f', '=column', '=cell g')).toEqual([
    '#a×1,2|#b×2,1',
    '#c|#d',
    '#e|g|',
    '#f||',
  ]);
});

test('spans show in every format', () => {
  const source = table([...SPANS, '=row :align<right>', '=cell 1', '=cell 22', '=cell 3']);
  expect(render(source).output).toBe('a | b\n  | c  | d\n--+----+--\n1 | 22 | 3\n');
  for (const to of ['html', 'markdown'] as const) {
    expect(render(source, { to }).output).toContain('<th rowspan="2">a</th>\n<th colspan="2">b</th>');
  }
});

test('a cell past the limits keeps its text', () => {
  const { output, warnings } = render(table(['=for cell :row-span(999999999)', 'tall']));
  expect([output.trim(), warnings.length]).toEqual(['tall', 1]);
});
