import type { Part, PartOf } from '../resolve/parts.js';
import type { Writer } from './templates.js';

/** A cell wider than this sticks out, so that it does not pad every other row. */
const WIDEST = 100;
const MOST_PADDING = 30;
const GAP = ' | ';
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]|(?!\p{RI})\p{Emoji_Presentation}/gu;

type Box = PartOf<'cell'> & { lines: string[] };

/** In the columns of a terminal. */
export function widthOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  return Array.from(text.replace(/[\p{Mn}\p{Cf}]/gu, '').replace(DOUBLE_WIDTH, '..')).length;
}

function spanned(widths: number[], { column, columnSpan }: Box): number {
  return widths.slice(column, column + columnSpan).reduce((sum, width) => sum + GAP.length + width, -GAP.length);
}

function columnWidths(boxes: Box[]): number[] {
  const count = boxes.reduce((most, box) => Math.max(most, box.column + box.columnSpan), 0);
  const widths = Array<number>(count).fill(0);
  for (const box of boxes.toSorted((a, b) => a.columnSpan - b.columnSpan)) {
    const needed = box.lines.reduce((most, line) => Math.max(most, Math.min(widthOf(line), WIDEST)), 0);
    const last = box.column + box.columnSpan - 1;
    widths[last] = (widths[last] ?? 0) + Math.max(0, needed - spanned(widths, box));
  }
  return widths;
}

function padded(text: string, width: number, align: string[]): string {
  const room = Math.max(0, width - widthOf(text));
  const left = align.includes('right') ? room : align.includes('center') ? room >> 1 : 0;
  return ' '.repeat(left) + text + ' '.repeat(room - left);
}

function heightOf(boxes: Box[]): number {
  return boxes.reduce((most, box) => Math.max(most, box.lines.length), 1);
}

function rowLines(boxes: Box[], widths: number[]): string[] {
  const starts = new Map(boxes.map((box) => [box.column, box]));
  return Array.from({ length: heightOf(boxes) }, (_, line) => {
    const cells: string[] = [];
    for (let column = 0, box; column < widths.length; column += box?.columnSpan ?? 1) {
      box = starts.get(column);
      cells.push(
        box ? padded(box.lines[line] ?? '', spanned(widths, box), box.align) : ' '.repeat(widths[column] ?? 0),
      );
    }
    return cells.join(GAP).trimEnd();
  });
}

export function cellsOf(row: Part): PartOf<'cell'>[] {
  return row.content.filter((cell) => cell.kind === 'cell');
}

export function isHeaderRow(row: Part | undefined): boolean {
  const cells = row ? cellsOf(row) : [];
  return (
    cells.some((cell) => cell.role === 'header') && cells.every((cell) => cell.role !== 'data' || !cell.content[0])
  );
}

export function textTable({ content }: PartOf<'table'>, write: Writer): string {
  const rows = content.map((row) => cellsOf(row).map((cell) => ({ ...cell, lines: write.part(cell).split('\n') })));
  const widths = columnWidths(rows.flat());
  const rule = widths.map((width) => '-'.repeat(width)).join('-+-');
  const lines = rows.flat().flatMap((box) => box.lines);
  const area = rule.length * rows.reduce((sum, boxes) => sum + heightOf(boxes), 0);
  // A table that would be nearly all padding gives its cells one below the other.
  if (area > MOST_PADDING * lines.reduce((sum, line) => sum + line.length + GAP.length, 0)) return lines.join('\n');
  const endsHeader = (at: number): boolean => isHeaderRow(content[at]) && !isHeaderRow(content[at + 1]);
  return rows.flatMap((boxes, at) => [...rowLines(boxes, widths), ...(endsHeader(at) ? [rule] : [])]).join('\n');
}
