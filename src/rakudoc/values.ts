import type { Value } from './tree.js';

/** A metadata value as text: `<two words>` is a list, but a caption all the same. A flag has no text. */
export function textOf(value: Value | undefined): string {
  if (Array.isArray(value)) return value.map(textOf).join(' ');
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

export function wordsOf(value: Value | undefined): string[] {
  return textOf(value).match(/\S+/g) ?? [];
}

export function integerOf(value: Value | undefined): number | undefined {
  const text = textOf(value);
  return /^-?\d{1,15}$/.test(text) ? Number(text) : undefined;
}
