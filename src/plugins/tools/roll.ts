import type { Term } from './dice.js';

const MAX_SHOWN = 50;

/** The total, then how it came about: `9 (3 + 5 + 1)`. */
export function roll(terms: readonly Term[]): string {
  const thrown = terms.map(throwDice);
  const [kept, dropped] = [thrown.flatMap((one) => one.kept), thrown.flatMap((one) => one.dropped)];
  const total = kept.reduce((sum, value) => sum + value, 0);
  const count = kept.length + dropped.length;
  if (count === 1 || count > MAX_SHOWN) return String(total);
  const sum = kept.join(' + ').replaceAll('+ -', '- ');
  return `${total} (${sum}${dropped.length > 0 ? `; dropped ${dropped.join(', ')}` : ''})`;
}

function throwDice({ sign, count, lowest, highest, keep }: Term): { kept: number[]; dropped: number[] } {
  const faces = Array.from({ length: count }, () => lowest + Math.floor(Math.random() * (highest - lowest + 1)));
  if (Math.abs(keep) < count) faces.sort((a, b) => (keep > 0 ? b - a : a - b));
  return { kept: faces.slice(0, Math.abs(keep)).map((face) => sign * face), dropped: faces.slice(Math.abs(keep)) };
}
