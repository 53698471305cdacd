const LEADING_NUMBER =
  /^\s*[+−-]?[$€£]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+(?![\d,])|\d+)(?:\.\d+)?|\.\d+)(?:e[+-]?\d{1,3}\b)?/i;

/** Case only breaks ties. */
export function sortAsText(lines: readonly string[]): string[] {
  const keyed = lines.map((line) => ({ line, key: line.toLowerCase() }));
  return keyed.sort((a, b) => compare(a.key, b.key) || compare(a.line, b.line)).map(({ line }) => line);
}

/** By the number that each line starts with. Lines with none come first. */
export function sortAsNumbers(lines: readonly string[]): string[] {
  const keyed = lines.map((line) => ({ line, key: leadingNumber(line) }));
  return keyed.sort((a, b) => compare(a.key, b.key) || compare(a.line, b.line)).map(({ line }) => line);
}

export function startWithNumbers(lines: readonly string[]): boolean {
  return lines.every((line) => LEADING_NUMBER.test(line) || line.trim() === '');
}

export function shuffled(lines: readonly string[]): string[] {
  const result: string[] = [];
  for (const line of lines) {
    const at = Math.floor(Math.random() * (result.length + 1));
    result.push(result[at] ?? line);
    result[at] = line;
  }
  return result;
}

/** Exact at any size, if it is whole. */
function leadingNumber(line: string): number | bigint {
  const digits = LEADING_NUMBER.exec(line)?.[0]
    .replace('−', '-')
    .replace(/[$€£,]/g, '');
  if (digits === undefined) return -Infinity;
  return digits.length > 15 && !/[.e]/i.test(digits) ? BigInt(digits) : Number(digits);
}

function compare<T extends string | number | bigint>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
