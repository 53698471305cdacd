import type { Table } from '../../api.js';
import type { Score } from './scores.js';

const HEADER = 'network,channel,name,category,points';
// Where a semicolon or a tab is the delimiter, a cell starts after each of them, in quotes or not.
const BEFORE_FORMULA = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

/** A row for each name and category on these networks. */
export function scoresAsCsv(scores: Table<Score>, networks: readonly string[]): string {
  const lines = [HEADER];
  for (const network of networks) {
    const ofNetwork = scores.within(network);
    for (const channel of ['', ...ofNetwork.scopes().sort()]) {
      const entries = [...(channel ? ofNetwork.within(channel) : ofNetwork).entries()];
      for (const [, { name, categories }] of entries.sort(([a], [b]) => (a < b ? -1 : 1))) {
        for (const [category, points] of categories) {
          lines.push([...[network, channel, name, category].map(textCell), points].join(','));
        }
      }
    }
  }
  const csv = `${lines.join('\r\n')}\r\n`;
  // Excel reads UTF-8 only after a byte-order mark.
  return /[^\0-\x7f]/.test(csv) ? `\ufeff${csv}` : csv;
}

/** An apostrophe makes text of what a spreadsheet would otherwise run. */
function textCell(text: string): string {
  const safe = text.replace(BEFORE_FORMULA, "$1'");
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
