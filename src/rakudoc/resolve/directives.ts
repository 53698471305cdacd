import { typeKey } from '../block-types.js';
import type { Directive } from '../tree.js';
import type { Context } from './context.js';
import { COUNTER_OPTIONS } from './counters.js';
import { schemeOf } from './links.js';
import { inlineValue } from './markup.js';
import { paragraph, type Part, text } from './parts.js';
import { place } from './placements.js';
import { heading, marked } from './targets.js';

function configure({ subject, metadata: given, line }: Directive, context: Context): void {
  for (const option of COUNTER_OPTIONS) {
    if (option in given) context.warn(line, `:${option} belongs to =counter, not to =config`);
  }
  const metadata = { ...context.defaultsFor(subject, line), ...given };
  context.defaults.set(typeKey(subject), { metadata, size: JSON.stringify(metadata).length });
}

function placement({ subject, metadata, line }: Directive, context: Context): Part[] {
  const options = { ...context.defaultsFor('place', line), ...metadata };
  const [scheme, name] = schemeOf(subject);
  const caption = inlineValue(options.caption, line, context);
  const title = options.caption === undefined && scheme === 'semantic' ? [text(name)] : caption;
  const placed = place(subject, inlineValue(options.alt, line, context), line, context);
  // The last pass lifts blocks out of a paragraph, and leaves it the text of a placement that failed.
  const body = [paragraph(placed)];
  return title.length > 0 ? [heading(title, options, 1), ...body] : marked(body, options, 1, []);
}

export function directive(node: Directive, context: Context): Part[] {
  const { name, subject, metadata, line } = node;
  if (name === 'place') return placement(node, context);
  if (name === 'config') configure(node, context);
  else if (name === 'counter') context.counters.configure(subject, metadata, (message) => context.warn(line, message));
  else if (name === 'document') for (const pair of Object.entries(metadata)) context.documentOptions.set(...pair);
  else context.warn(line, `=${name} belongs in a table`);
  return [];
}
