import { implicitBlock, isWrapper } from '../block-types.js';
import type { Block, Cell, Declarator, Inline, Metadata, Node } from '../tree.js';
import { wordsOf } from '../values.js';
import type { Context } from './context.js';
import { directive } from './directives.js';
import { BREAK, grouped } from './lists.js';
import { inline, inlineValue } from './markup.js';
import { type Counted, counted, recordNumberAlias } from './numbering.js';
import { expanded, paragraph, type Part, text, trimmed } from './parts.js';
import { shaped, withDelta } from './shapes.js';
import { marked } from './targets.js';

const ALIGNMENTS = ['left', 'center', 'right', 'top', 'middle', 'bottom'];

/** The first pass. It goes down the tree in order, and applies all that has a scope or a count. */
export function resolveBlocks(nodes: Node[], context: Context, isImplicit = true): Part[] {
  return context.deeper(() => grouped(expanded(nodes, (node) => resolveNode(node, context, isImplicit))));
}

/** `isImplicit` says that a paragraph is a block of its own, and not merely the text of the block around it. */
function resolveNode(node: Node, context: Context, isImplicit: boolean): Part[] {
  switch (node.type) {
    case 'paragraph':
      if (!isImplicit) return [textOfParagraph(node.content, context)];
      return block(implicitBlock('para', node), context);
    case 'verbatim':
      return inline(node.content, context, true);
    case 'grid':
      return [{ kind: 'table', content: node.rows.map((cells) => row(cells, context)) }];
    case 'block':
      return block(node, context);
    case 'directive':
      return directive(node, context);
    case 'declarator':
      return declarator(node, context);
    case 'alias':
      context.aliases.set(node.name, node);
      return [];
  }
}

function textOfParagraph(content: Inline[], context: Context): Part {
  const outerTerms = context.terms;
  context.terms = [];
  const part = paragraph(trimmed(inline(content, context)));
  for (const address of context.terms) context.offer(address, [part]);
  context.terms = outerTerms;
  return part;
}

function declarator({ documents, content }: Declarator, context: Context): Part[] {
  const label: Part[] = [{ kind: 'format', code: 'C', content: [text(documents.code.replace(/\s?[{,;]$/, ''))] }];
  return [{ kind: 'definition', label, content: [textOfParagraph(content, context)] }];
}

function row(cells: Cell[], context: Context): Part {
  const content = cells.map(({ column, columnSpan, rowSpan, line, metadata, content: nodes }): Part => {
    const options = { ...context.defaultsFor('cell', line), ...metadata };
    const role = options.header ? 'header' : options.label ? 'label' : 'data';
    const asked = wordsOf(options.align).map((word) => (word === 'centre' ? 'center' : word));
    const align = ALIGNMENTS.filter((word) => asked.includes(word));
    const content = context.inScope(() => resolveBlocks(nodes, context, false));
    return { kind: 'cell', column, columnSpan, rowSpan, role, align, content };
  });
  return { kind: 'row', content };
}

function block(node: Block, context: Context): Part[] {
  if (node.name === 'comment' || node.name === 'data') return [];
  if (isWrapper(node.name)) return resolveBlocks(node.content, context);

  const own = counted(node, context);
  const { name, level, line, options } = own;
  const caption = inlineValue(options.caption, line, context);
  const body = bodyOf(own, context);
  recordNumberAlias(own, caption, body, context);
  const parts = withDelta(shaped(own, caption, body, context), options);
  if (name !== 'section' && name !== 'nested') context.counters.passed(node, context.isInList);
  if (parts.length === 0) return options.hidden ? [] : [BREAK];
  return parts[0]?.kind === 'heading' && name !== 'section' ? parts : marked(parts, options, level, caption);
}

function bodyOf({ name, content, options }: Counted, context: Context): Part[] {
  const wasInList = context.isInList;
  context.isInList ||= name === 'item' || name === 'defn';
  const body = context.inScope(() => {
    if (name === 'table') passToCells(options, context);
    return resolveBlocks(content, context, name === 'section' || name === 'nested');
  });
  context.isInList = wasInList;
  return body;
}

/** A table's `:align`, `:header` and `:label` are the defaults of its cells. */
function passToCells(options: Metadata, context: Context): void {
  const passed = Object.entries(options).filter(([key]) => ['align', 'header', 'label'].includes(key));
  if (passed.length === 0) return;
  directive(
    { type: 'directive', name: 'config', subject: 'cell', line: 0, metadata: Object.fromEntries(passed) },
    context,
  );
}
