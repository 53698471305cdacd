import { describe, expect, test } from 'vitest';
import { LIMITS, parse } from '../../src/rakudoc/index.js';

const first = (text, options?) => parse(text, options).content[0] as never;
const metadata = (pairs) => first(`=for para ${pairs}\ntext`)['metadata'];
const inline = (text) => first(text)['content'];
const problems = (text) => parse(text).warnings.map(({ line, message }) => `${line}: ${message}`);

describe('blocks', () => {
  test.each([
    ['delimited', '=begin numitem2\nholly\n=end numitem2'],
    ['paragraph', '=for numitem2\nholly\n\nivy'],
    ['abbreviated', '=numitem2\nholly\n=para ivy'],
  ])('the %s form', (form, text) => {
    const content = [{ type: 'paragraph', line: 2, content: [{ text: 'holly' }] }];
    expect(first(text)).toMatchObject({
      type: 'block',
      form,
      name: 'item',
      level: 2,
      numbered: true,
      line: 1,
      content,
    });
  });

  test('text to the right of the margin is code, blank lines included', () => {
    const { content } = first('  =begin nested\n  prose\n\n      a\n\n        b\n  prose\n  =end nested');
    expect(content).toMatchObject([
      { type: 'paragraph' },
      { name: 'code', form: 'implicit', line: 4, content: [{ content: [{ text: 'a\n\n  b' }] }] },
      { type: 'paragraph', line: 7 },
    ]);
  });

  test('code holds what looks like blocks, up to an =end at its own margin', () => {
    const text = '=head1 B<x>\n  =end code';
    expect(first(`=begin code\n${text}\n=end code`)).toMatchObject({ content: [{ content: [{ text }] }] });
  });

  test("a definition's term is verbatim", () => {
    expect(first('=defn B<nog>\nA drink')).toMatchObject({ term: 'B<nog>', content: [{ line: 2 }] });
  });

  test('line ends and a byte order mark make no difference', () => {
    expect(parse('\uFEFF=head1 a\r\n\r\nb\rc')).toEqual(parse('=head1 a\n\nb\nc'));
  });

  test('nothing after =finish is read', () => {
    expect(parse('a\n=finish\n=head b').content).toHaveLength(1);
  });
});

describe('metadata', () => {
  test.each([
    [':a :!b :12c', { a: true, b: false, c: 12 }],
    [':a<one> :b<one two> :c<>', { a: 'one', b: ['one', 'two'], c: [] }],
    [`:a('it\\'s') :b("x\\ty") :c(Q[\\n])`, { a: "it's", b: 'x\ty', c: '\\n' }],
    [':a(0x2a, 0o52, 0d42, 0b101010, 4.2e1, -1_000)', { a: [42, 42, 42, 42, 42, -1000] }],
    [':a[1, [True, False]] :b(False)', { a: [1, [true, false]], b: false }],
    [":a{ :b<c>, d => 1, 'e f' => 'g' }", { a: { b: 'c', d: 1, 'e f': 'g' } }],
    [':a« \\c[snowman, Christmas Tree] » :b<<x "y z">> :c<\\c[x]>', { a: '☃🎄', b: ['x', 'y z'], c: '\\c[x]' }],
    [':a<1>\n=   :b(2)\n= :c', { a: '1', b: 2, c: true }],
    [':a<one\n\ntwo> :b', { a: ['one', 'two'], b: true }],
    [':a(exit)', { a: 'exit' }],
  ])('%s', (pairs, expected) => expect(metadata(pairs)).toEqual(expected));

  test('a key cannot reach the prototype', () => {
    expect(Object.keys(metadata(':__proto__{ :toc }'))).toEqual(['__proto__']);
  });
});

describe('markup', () => {
  test('nests, and knows its lines', () => {
    expect(inline('a\nB<b\nI<c>>')).toMatchObject([
      { line: 1, text: 'a\n' },
      { line: 2, code: 'B', content: [{ line: 2 }, { line: 3, code: 'I', content: [{ text: 'c' }] }] },
    ]);
  });

  test.each([
    ['C<%h<a>>', '%h<a>'],
    ['C<<a > b>>', 'a > b'],
    ['C<<%h<a>>>', '%h<a>'],
    ['C<<< >> >>>', ' >> '],
    ['C«=>»', '=>'],
    ['C<<=>>', '='],
    ['C<<a> b>', '<a> b'],
    ['C<B<x>>', 'B<x>'],
    ['E<0x2603;amp;BELL>', '☃&🔔'],
  ])('%s holds %s', (source, text) => expect(inline(source)).toMatchObject([{ content: [{ text }] }]));

  test('a bar or an angle in nested markup belongs to it', () => {
    expect(inline('L<C«>|» | /or>')).toMatchObject([{ code: 'L', meta: '/or', content: [{ code: 'C' }, {}] }]);
  });

  test(':allow lets only the named codes into code', () => {
    const [{ content }] = first('=for code :allow<B>\nB<a> I<b>')['content'];
    expect(content).toMatchObject([{ code: 'B' }, { text: ' I<b>' }]);
  });
});

describe('declarator comments', () => {
  const comments = (source) =>
    parse(source, { file: 'Sleigh.rakumod' }).content.map(
      (node) => node.type === 'declarator' && [node.position, node.content[0]['text'].trim(), node.documents],
    );

  test('each has the line that it documents', () => {
    expect(comments('#| Flies\n#| by night\n\nclass Sleigh {\n  has $.load; #= In sacks\n}')).toEqual([
      ['leading', 'Flies\nby night', { line: 4, code: 'class Sleigh {' }],
      ['trailing', 'In sacks', { line: 5, code: 'has $.load;' }],
    ]);
  });

  test('brackets let one run over lines', () => {
    expect(comments('#|( a (b)\nc ) sub f {\n#=« d »\n}')).toEqual([
      ['leading', 'a (b)\nc', { line: 2, code: 'sub f {' }],
      ['trailing', 'd', { line: 2, code: 'sub f {' }],
    ]);
  });

  test('strings, heredocs and other comments hold none', () => {
    expect(comments('say "#| a"; # #= b\n#=====\n#`(\n#| c\n)\nsay q:to/END/;\n#| d\n=head e\nEND\nf();')).toEqual([]);
  });
});

describe('mistakes', () => {
  test.each([
    ['=begin nested\ntext', '1: =begin "nested" has no =end'],
    ['a\n=end code', '2: =end "code" has no =begin'],
    ['a\nb B<c', '2: B< has no matching >'],
    ['E<no such thing>', '1: unknown character "E<no such thing>"'],
    ['=for para :a<b\ntext', '1: ":a<b" is not metadata, which looks like :name<value>'],
    ['=config', '1: =config needs a name'],
    [`=table\n${'a | '.repeat(101)}`, '1: a table has at most 100 columns, and a file 200,000 cells'],
    [`${'B<'.repeat(51)}x${'>'.repeat(51)}`, '1: markup nests more than 50 deep'],
  ])('%j', (text, problem) => expect(problems(text)).toEqual([problem]));

  test('a file past the size limit gives its start', () => {
    expect(problems('x'.repeat(LIMITS.size + 1))).toEqual([expect.stringContaining('at most 10,000,000 characters')]);
  });
});
