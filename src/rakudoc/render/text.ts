import { type FormatCode, nameOf, type Part, text } from '../resolve/parts.js';
import { blocks, deltaNote, hanging, itemBody, spans, stacked, type Templates } from './templates.js';
import { textTable, widthOf } from './text-table.js';

const BULLETS = ['•', '◦', '▪', '▫'];

/** Plain text has no type faces, so it borrows the marks of chat. */
const MARKS: Partial<Record<FormatCode, [open: string, close: string]>> = {
  B: ['**', '**'],
  I: ['*', '*'],
  U: ['_', '_'],
  O: ['~', '~'],
  C: ['`', '`'],
  K: ['`', '`'],
  T: ['`', '`'],
  R: ['<', '>'],
  H: ['^(', ')'],
  J: ['_(', ')'],
};

function underlined(title: string, rule: string): string {
  return `${title}\n${rule.repeat(Math.min(widthOf(title), 80))}`;
}

/** The address follows a link's label, so the ending in `L<Hash|…>es` has to join the label first. */
function withWholeWords(parts: Part[]): Part[] {
  const ending = (part?: Part): string => (part?.kind === 'text' && /^['’]?\p{L}+/u.exec(part.text)?.[0]) || '';
  return parts.map((part, at) => {
    if (part.kind === 'link') return { ...part, content: [...part.content, text(ending(parts[at + 1]))] };
    return part.kind === 'text' && parts[at - 1]?.kind === 'link' ? text(part.text.slice(ending(part).length)) : part;
  });
}

const indented = (body: string, margin = '    '): string => body && hanging(body, margin, margin);

export const textTemplates: Templates = {
  extension: '.txt',
  escape: (value) => value,
  spans: (parts, write) => stacked(withWholeWords(parts), write, ''),
  blocks: (parts, write) => stacked(parts, write, '\n\n'),
  page: ({ content }, write) => `${write.blocks(content)}\n`,

  text: (part, write) => write.escape(part.text),
  format({ code, content }, write) {
    const [open, close] = MARKS[code] ?? ['', ''];
    return open + write.spans(content) + close;
  },
  link({ href, content }, write) {
    const needsNoAddress = href.startsWith('#') || nameOf(content) === href;
    return write.spans(content) + (needsNoAddress ? '' : ` <${href}>`);
  },
  anchor: (part, write) => (part.isTerm ? `*${spans(part, write)}*` : spans(part, write)),
  note: ({ number }) => `[${number}]`,
  delta: (part, write) => `${spans(part, write)} ${deltaNote(part)}`.trimStart(),
  formula: spans,
  unknown: spans,

  title: (part, write) => underlined(spans(part, write), '#'),
  subtitle: spans,
  heading: (part, write) => underlined(spans(part, write), '=-~.'.charAt(Math.min(part.level, 4) - 1)),
  paragraph: spans,
  verbatim: (part, write) => indented(spans(part, write)),
  nested: (part, write) => indented(blocks(part, write)),
  list: ({ skipped, content }, write) => indented(stacked(content, write, '\n'), '  '.repeat(skipped)),
  item({ level, marker = BULLETS[(level - 1) % BULLETS.length] ?? '', content }, write) {
    const lead = marker && `${marker} `;
    return hanging(itemBody(content, write), lead, ' '.repeat(Math.min(widthOf(lead), 8) || 2));
  },
  definitions: blocks,
  definition: (part, write) => `${write.spans(part.label)}\n${indented(blocks(part, write))}`.trimEnd(),
  figure: (part, write) => `${write.spans(part.label)}\n\n${blocks(part, write)}`,
  table: textTable,
  row: blocks,
  cell: ({ content }, write) => stacked(content, write, '\n'),
  listing: blocks,
  footnote: (part, write) => `[${part.number}] ${spans(part, write)}`,
};
