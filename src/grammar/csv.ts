import { UserError } from '../base/user-error.js';

// Where two fit equally well the first wins, since prose holds commas more often than tabs.
const DELIMITERS = ['\t', ';', ','];
const SAMPLE_LINES = 200;
const DECLARATION = /^"?sep=(.)"?\s*$/i;

export interface CsvRow {
  /** Where the row starts, from 1. */
  line: number;
  /** Trimmed. */
  fields: string[];
}

/**
 * The rows that hold something, however a spreadsheet saved them: with commas, semicolons or tabs, quoted fields or a
 * `sep=` line. Unless it is `known`, the delimiter is the one that best gives `columns` fields. `label` names the
 * file in a refusal.
 */
export async function parseCsv(
  lines: readonly string[],
  columns: number,
  label: string,
  known?: string,
): Promise<CsvRow[]> {
  const { parse, CsvError } = await import('csv-parse/sync');
  const declared = DECLARATION.exec(lines[0] ?? '')?.[1];
  const body = declared ? lines.with(0, '') : lines;

  function read(text: readonly string[], delimiter: string, rtrim = true): { rows: CsvRow[]; brokenAt?: number } {
    const rows: CsvRow[] = [];
    let line = 1;
    try {
      parse(text.join('\n'), {
        delimiter,
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
        ltrim: true,
        rtrim,
        on_record(record: string[], { lines: lastLine }) {
          const fields = record.map((field) => field.trim());
          if (fields.some(Boolean)) rows.push({ line, fields });
          line = lastLine + 1;
          return null;
        },
      });
      return { rows };
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      // The parser allows spaces after a closing quote, or text as in `"Noel" means what?`, but not both at once.
      return rtrim ? read(text, delimiter, false) : { rows, brokenAt: line };
    }
  }

  const sample = body.slice(0, SAMPLE_LINES);
  const fits = DELIMITERS.map((delimiter) => fitOf(read(sample, delimiter).rows, columns));
  const { rows, brokenAt } = read(body, known ?? declared ?? DELIMITERS[fits.indexOf(Math.max(...fits))] ?? ',');
  if (brokenAt) throw new UserError(`${label}, line ${brokenAt}: a quote opens a field and is never closed.`);
  return rows;
}

function fitOf(rows: readonly CsvRow[], columns: number): number {
  const fit = ({ fields: { length } }: CsvRow): number =>
    length === columns ? 4 : length > columns ? 3 : Math.min(length - 1, 1);
  return rows.reduce((sum, row) => sum + fit(row), 0);
}
