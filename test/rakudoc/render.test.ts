import { describe, expect, test } from 'vitest';
import { render } from '../../src/rakudoc/index.js';

const page = ({ content }, write) => write.blocks(content);
const as =
  (to) =>
  (source, options = {}) =>
    render(`${source}\n=document :!auto-toc`, { to, templates: { page }, ...options }).output;
const [text, markdown, html] = ['text', 'markdown', 'html'].map(as);

describe('HTML', () => {
  test('escapes once, everywhere', () => {
    expect(html('=alias X <&amp;>\nA<X> E<lt> C<"&">')).toBe(
      '<p>&lt;&amp;amp;&gt; &lt; <code>&quot;&amp;&quot;</code></p>',
    );
    const hostile = `=TITLE <i>\n=head "><i>\n=for item :bullet('<i>') :id('"><i>')\nL«<i>|/"><i>»\n=for code :lang('"><i>')\n<i>`;
    expect(render(`${hostile}\n=document :lang('"><i>')`, { to: 'html' }).output).not.toContain('<i>');
  });

  test('gives equal headings ids of their own, and links to them', () => {
    expect(html('L<up|#A b>\n=head A b\n=head A b')).toBe(
      '<p><a href="#A_b">up</a></p>\n<h2 id="A_b">A b</h2>\n<h2 id="A_b_2">A b</h2>',
    );
  });

  test('links reach an :id, a caption and a definition, and warn of any other name', () => {
    const source = 'L<#x> L<#My code> L<defn:nog> L<#gone>\n=for para :id<x>\nD<nog>\n=for code :caption<My code>\nc';
    const { output, warnings } = render(source, { to: 'html' });
    for (const id of ['x', 'My_code', 'nog']) expect(output).toMatch(new RegExp(`href="#${id}".*id="${id}"`, 's'));
    expect(warnings.map(({ message }) => message)).toEqual(['nothing to link to at "#gone"']);
  });
});

describe('Markdown', () => {
  test.each([
    ['B<a> I<b> B<c:> C<`d`>', '**a** *b* <strong>c:</strong> `` `d` ``'],
    ['# *a* _b_ c_d <e> [f] &amp;', '\\# \\*a\\* \\_b\\_ c_d \\<e\\> \\[f\\] \\&amp;'],
    ['1. no list!L<a|/b (c)>', '1\\. no list\\![a](/b%20\\(c\\))'],
    ['=numitem a\n=item2 b\n=numitem c', '1. a\n   - b\n2. c'],
    ['=for code :lang<md>\n```', '````md\n```\n````'],
    ['=table\na | b\n======\nC<|> | d', '| a | b |\n| --- | --- |\n| `\\|` | d |'],
    [
      '=begin output\nB<a>\n\n<b>\n=end output',
      '<pre class="output"><samp><strong>a</strong>&#10;\n&lt;b&gt;</samp></pre>',
    ],
  ])('%j', (source, expected) => expect(markdown(source)).toBe(expected));
});

describe('text', () => {
  test('squeezes white space but in S<>', () => {
    expect(text('a   Z<x>\nb S<c   d>')).toBe('a b c   d');
  });

  test('passes on no control characters', () => {
    expect(text('\x1b[2J E<27>')).toBe('�[2J �');
  });
});

describe('links', () => {
  test(".* takes the output's extension", () => {
    expect([text, markdown, html].map((format) => format('L<box|in/Box.*#a b>es'))).toEqual([
      'boxes <in/Box.txt#a_b>',
      '[box](in/Box.md#a_b)es',
      '<p><a href="in/Box.html#a_b">box</a>es</p>',
    ]);
  });

  test('hold no further links', () => {
    expect(markdown('L<a L<b|/b>N<c>|/a>')).toMatch(/^\[a b\]\(\/a\)<sup /);
  });

  test.each(['javascript:go()', ' JavaScript:go()', 'java\tscript:go()', 'file:javascript:go()', 'data:text/html,x'])(
    '%j is no link',
    (address) => expect([html(`L<x|${address}>`), markdown(`L<x|${address}>`)]).toEqual(['<p>x</p>', 'x']),
  );
});

describe('templates', () => {
  test('any can be replaced', () => {
    const heading = ({ level, content }, write) => `${level}: ${write.spans(content)}`;
    expect(html('=head2 B<a>', { templates: { page, heading } })).toBe('2: <strong>a</strong>');
  });

  test('custom blocks and markup take theirs from the caller, with all fields escaped', () => {
    const custom = {
      Note: '<aside title="{{title}}">{{content}}</aside>',
      Go: '<a href="{{1}}">{{content}}</a>',
      Æ: ({ content }, write) => write.spans(content).toUpperCase(),
    };
    expect(html('=for Note :title<"{{content}}>\na < b', { custom })).toBe(
      '<aside title="&quot;{{content}}">a &lt; b</aside>',
    );
    expect(html('M<a|Go; /x> M<b|Go; javascript:go()> Æ<c>', { custom })).toBe(
      '<p><a href="/x">a</a> <a href="">b</a> C</p>',
    );
  });

  test('an unknown one is verbatim, with a warning, whatever the document says', () => {
    const { output, warnings } = render('M<a|constructor>\n=for Note :template<x> :!toc\nB<b>   c', { file: 'f' });
    expect(output).toBe('M<a|constructor>\n\nNote\n====\n\n    B<b>   c\n');
    expect(warnings).toEqual([
      { file: 'f', line: 1, message: 'no template for the markup "constructor"' },
      { file: 'f', line: 2, message: 'no template for the custom block "Note"' },
    ]);
  });
});
