import { stripFormatting } from './address.js';
import { parseCsv, type CsvRow } from './csv.js';
import { clip, plural, quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

const COLUMNS = ['name', 'added', 'subtracted'];
// Limnoria takes all of a line before its ++ as the name.
const MAX_NAME_LENGTH = 512;
const MAX_NAMED_PROBLEMS = 10;
// A spreadsheet may write 12 as 12.00. In 1.000 it could mean either one or a thousand.
const COUNT = /^(\d{1,12})(?:[.,]00?)?$/;

export interface Karma {
  name: string;
  added: number;
  subtracted: number;
}

export interface KarmaDump {
  rows: Karma[];
  /** The lines of the rows with no name. Limnoria makes one when someone says just `++`. */
  nameless: number[];
}

/** Reads what Limnoria's `karma dump` writes, also after a spreadsheet has saved it. The refusal names the bad rows. */
export async function parseKarmaDump(lines: readonly string[], label: string): Promise<KarmaDump> {
  const rows = await parseCsv(lines, COLUMNS.length, label);
  if (COLUMNS.every((column, at) => rows[0]?.fields[at]?.toLowerCase() === column)) rows.shift();
  const dump: KarmaDump = { rows: [], nameless: [] };
  const problems: string[] = [];
  for (const row of rows) {
    const karma = readRow(row);
    if (typeof karma === 'string') problems.push(`${label}, line ${row.line}: ${karma}.`);
    else if (karma.name) dump.rows.push(karma);
    else dump.nameless.push(row.line);
  }
  if (endsInTotal(rows)) {
    problems.push(`${label}, line ${rows.at(-1)?.line}: this is the total of the rows above. Delete it.`);
  }
  const unnamed = problems.splice(MAX_NAMED_PROBLEMS).length;
  if (unnamed > 0) problems.push(`And ${plural(unnamed, 'more bad row')}.`);
  if (problems.length > 0) throw new UserError(problems.join('\n'));
  if (dump.rows.length === 0) throw new UserError(`${label} has no rows of ${COLUMNS.join(',')} with a name in them.`);
  return dump;
}

/** The row, or what is wrong with it. */
function readRow({ fields }: CsvRow): Karma | string {
  const [written = '', ...counts] = fields;
  if (fields.length < COLUMNS.length || fields.slice(COLUMNS.length).some(Boolean)) {
    return `${quote(fields.join(','))} has ${plural(fields.length, 'field')}, but a row is ${COLUMNS.join(',')}`;
  }
  const name = stripFormatting(written)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (clip(name, MAX_NAME_LENGTH) !== name) return `${quote(name)} is over the limit of ${MAX_NAME_LENGTH} characters`;
  const bad = counts.slice(0, 2).findIndex((count) => !COUNT.test(count));
  if (bad >= 0) {
    return `${COLUMNS[bad + 1]} for ${quote(name)} must be a count of up to 12 plain digits, not ${quote(counts[bad] ?? '')}`;
  }
  const [added = 0, subtracted = 0] = counts.map((count) => parseInt(count, 10));
  return { name: /^\p{Cf}*$/u.test(name) ? '' : name, added, subtracted };
}

/** Whether a spreadsheet's row of sums was left in. */
function endsInTotal(rows: readonly CsvRow[]): boolean {
  if (rows.length < 3 || !/^(grand )?(totals?|sum):?$/i.test(rows.at(-1)?.fields[0] ?? '')) return false;
  const added = rows.map(({ fields: [, count = ''] }) => parseInt(count, 10));
  return added.pop() === added.reduce((sum, count) => sum + count, 0);
}
