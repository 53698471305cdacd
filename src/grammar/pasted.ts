/** Blanks the ``` lines that come along with text copied from Markdown. The others keep their numbers. */
export function withoutFences(lines: readonly string[]): string[] {
  return lines.map((line) => (/^```\w*\s*$/.test(line) ? '' : line));
}
