export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

export function median(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function rounded(value) {
  return Number(value.toPrecision(value < 1 ? 2 : 3)).toLocaleString('en');
}

/** The median, then the least and the most. */
export function spread(samples) {
  return `${rounded(median(samples))} (${rounded(Math.min(...samples))}–${rounded(Math.max(...samples))})`;
}

export const verdict = (holds) => (holds ? 'holds' : '**missed**');

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}

/** A row for samples whose median may be at most so many times that of the others. */
export function ratioRow(name, samples, others, atMost) {
  const ratio = median(samples) / median(others);
  const result = Number.isNaN(ratio) ? 'not measured' : `${rounded(ratio)} ×, ${verdict(ratio <= atMost)}`;
  return [name, spread(samples), `≤ ${atMost} ×`, result];
}
