import { blockType } from '../block-types.js';
import type { Block, Metadata } from '../tree.js';
import { textOf } from '../values.js';
import type { Context } from './context.js';
import { allNumbers, type Filled, fillForm } from './form.js';
import { nameOf, type Part, trimmed } from './parts.js';

/** A block with its settings and its place in the count. */
export interface Counted extends Block {
  /** Its metadata over the defaults of `=config`. */
  options: Metadata;
  defaults: Metadata;
  numbers: number[];
}

/** Every block is counted, whether or not it shows its number. */
export function counted(block: Block, context: Context): Counted {
  const defaults = context.defaultsFor(block, block.line);
  const options = { ...defaults, ...block.metadata };
  const counter = textOf(options.counter) ? blockType(textOf(options.counter)) : block;
  // `:continued` is the older spelling of `=counter … :!restart`.
  if (typeof options.continued === 'boolean') context.counters.restart(counter, !options.continued && 1);
  return Object.assign({ options, defaults, numbers: context.counters.next(counter) }, block);
}

function fill(form: string, block: Counted, caption: Part[], data: Part[], context: Context): Filled {
  const { name, numbers, line } = block;
  return fillForm(form, { name, numbers, caption, data }, (message) => context.warn(line, message));
}

/** Sets the text of a block in its `:form`, or else in the usual one, where `#` stands for the whole enumeration. */
export function inForm(block: Counted, usual: string, caption: Part[], data: Part[], context: Context): Filled {
  const form = textOf(block.options.form) || usual.replace('#', allNumbers(block.numbers));
  return fill(form, block, caption, data, context);
}

export function inOneLine({ lead, rest }: Filled): Part[] {
  return trimmed([...lead, ...rest]);
}

/** Records the alias of `:numalias<FORM | TAG>`. A bare tag takes its form from `=config`. */
export function recordNumberAlias(block: Counted, caption: Part[], data: Part[], context: Context): void {
  const own = textOf(block.metadata.numalias);
  const tag = own.slice(own.lastIndexOf('|') + 1).trim();
  if (!tag) return;
  const source = own.includes('|') ? own : textOf(block.defaults.numalias);
  const form = source.slice(0, Math.max(0, source.lastIndexOf('|'))).trim() || `%T ${allNumbers(block.numbers)}`;
  context.numberAliases.set(tag, nameOf(inOneLine(fill(form, block, caption, data, context))));
}
