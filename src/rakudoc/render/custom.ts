import { encoded, isSafeAddress } from '../resolve/links.js';
import { plainText } from '../resolve/parts.js';
import { textOf } from '../values.js';
import type { Template } from './templates.js';

/**
 * The template of a custom block or of `M<>`: a function, or text with fields. `{{content}}` is the content,
 * `{{1}}` the first argument of `M<>`, and `{{caption}}`, or any other name, that piece of metadata.
 */
export type CustomTemplate = string | Template<'custom'>;

/** A field, and what comes just before it if that makes it the start of an address. */
const FIELD = /((?:href|src|action)=["']?|\]\(<?)?\{\{\s*([\w-]+)\s*\}\}/gi;

export function customTemplate(template: CustomTemplate): Template<'custom'> {
  if (typeof template !== 'string') return template;
  return ({ content, args, metadata }, write) =>
    template.replace(FIELD, (_, attribute: string | undefined, name: string) => {
      const isContent = name === 'content';
      if (isContent && !attribute) return write.spans(content);
      const option = Object.hasOwn(metadata, name) ? metadata[name] : args[Number(name) - 1];
      const value = isContent ? plainText(content) : textOf(option);
      if (!attribute) return write.escape(value);
      return attribute + (isSafeAddress(value) ? write.escape(encoded(value.trim())) : '');
    });
}
