import { LIMITS } from '../limits.js';
import { maskMarkup } from './brackets.js';
import { isBlank, type Line, withoutBlankEdges } from './lines.js';

/** A row of a visual table: the text of each cell, as yet unparsed. */
interface VisualRow {
  line: number;
  isHeader: boolean;
  cells: string[];
}

const BAR = /(?<=^|\s)\|(?=\s|$)/g;
const PLUS = /(?<=^|\s)\+(?=\s|$)/g;

function isRule({ text }: Line): boolean {
  return /^[\s=_+|-]*$/.test(text) && (/[=_-]{3}|[=-][+|][=-]/.test(text) || /^\s*(--|==)\s*$/.test(text));
}

function splitAt(text: string, separator: RegExp): string[] {
  let start = 0;
  const cells = Array.from(maskMarkup(text).matchAll(separator), (match) => {
    const cell = text.slice(start, match.index);
    start = match.index + match[0].length;
    return cell;
  });
  return [...cells, text.slice(start)];
}

/** Cuts where every line has two spaces or more. Only that finds the column of a cell whose neighbours are empty. */
function splitAtGutters(texts: string[]): string[][] | undefined {
  const rows = texts.map((text) => Array.from(text));
  const ink: string[] = [];
  for (const row of rows) row.forEach((character, at) => (ink[at] = /\s/.test(character) ? (ink[at] ?? ' ') : 'x'));
  const starts = Array.from(ink.join('').matchAll(/(?<=^ ?| {2})x/g), (match) => match.index);
  if (starts.length > LIMITS.columns) return undefined;
  return rows.map((row) =>
    starts.filter((start) => start < row.length).map((start, at) => row.slice(start, starts[at + 1]).join('')),
  );
}

function splitColumns(texts: string[]): string[][] | undefined {
  // A line with bars keeps its plus signs as text.
  const drawn = texts.map((text) => {
    const cells = splitAt(text, BAR);
    return cells.length > 1 ? cells : splitAt(text, PLUS);
  });
  if (drawn.filter((cells) => cells.length > 1).length * 2 > texts.length) return drawn;
  const spaced = texts.map((text) => splitAt(text.trim(), /\s{2,}|\t/g));
  const width = spaced[0]?.length ?? 0;
  return width > 1 && spaced.every((cells) => cells.length === width) ? spaced : splitAtGutters(texts);
}

/** Without escapes, and without the empty columns that a drawn border leaves on either side. */
function tidied(rows: string[][]): string[][] {
  const trimmed = rows.map((cells) => cells.map((cell) => cell.trim().replace(/\\([|+])/g, '$1')));
  const first = trimmed.every((cells) => cells[0] === '') ? 1 : 0;
  const end = trimmed.reduce((most, cells) => Math.max(most, cells.findLastIndex(Boolean) + 1), first + 1);
  return trimmed.map((cells) => cells.slice(first, end));
}

function merged(rows: VisualRow[], isHeader: boolean): VisualRow {
  const cells: string[] = [];
  for (const row of rows) row.cells.forEach((text, at) => (cells[at] = at in cells ? `${cells[at]}\n${text}` : text));
  return { line: rows[0]?.line ?? 0, isHeader, cells };
}

/** Reads a table that is drawn in text. Gives nothing for one with too many columns. */
export function readVisualTable(source: Line[]): VisualRow[] | undefined {
  const lines = withoutBlankEdges(source);
  const textLines = lines.filter((line) => !isBlank(line) && !isRule(line));
  const columns = splitColumns(textLines.map((line) => line.text));
  const cells = columns && tidied(columns);
  if (!cells || cells.some((row) => row.length > LIMITS.columns)) return undefined;

  // The runs of text lines, each with the separator above it.
  const groups: { above: string; rows: VisualRow[] }[] = [];
  let separator: string | undefined = '';
  let taken = 0;
  for (const line of lines) {
    if (line !== textLines[taken]) {
      separator = line.text.trim() || (separator ?? '');
      continue;
    }
    if (separator !== undefined) groups.push({ above: separator, rows: [] });
    separator = undefined;
    groups.at(-1)?.rows.push({ line: line.number, isHeader: false, cells: cells[taken++] ?? [] });
  }

  const [first, second, third] = groups;
  if (!first || !second) return first?.rows ?? [];
  if (!third) return [merged(first.rows, true), ...second.rows];
  const hasHeader = second.above.includes('=') || second.above !== third.above;
  return groups.map((group) => merged(group.rows, hasHeader && group === first));
}
