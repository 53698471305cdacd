import { parseCsv, type CsvRow } from './csv.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';

const COLUMNS = ['id', 'intro', 'question', 'answer'] as const;

/** One row of a quiz. The last row is the closing page, and its answer is never asked for. */
export type QuizRow = Record<(typeof COLUMNS)[number], string>;

/** At least one question, then the closing page. */
export type Quiz = readonly [QuizRow, ...QuizRow[]];

/** Reads rows of `id;intro;question;answer`. A header row may put the columns in any order, among others. */
export async function parseQuiz(lines: readonly string[], label: string): Promise<Quiz> {
  const refusal = (line: number, problem: string): UserError => new UserError(`${label}, line ${line}: ${problem}.`);
  const { rows, places, width } = layOut(await parseCsv(lines, COLUMNS.length, label));
  const linesById = new Map<string, number>();
  const [first, ...rest] = rows.map(({ line, fields }, at): QuizRow => {
    const [id = '', intro = '', question = '', answer = ''] = places.map((place) => fields[place]);
    const row = { id, intro, question, answer };
    const extra = fields.slice(width).find(Boolean);
    if (extra) throw refusal(line, `${quote(extra)} is a field too many. Quote a field that holds the separator`);
    const needed = at === rows.length - 1 ? (['id'] as const) : (['id', 'question', 'answer'] as const);
    const missing = needed.find((column) => row[column] === '');
    if (missing) throw refusal(line, `the ${missing} is missing. A row is ${COLUMNS.join(';')}`);
    if (linesById.has(id)) throw refusal(line, `the id ${quote(id)} is already used on line ${linesById.get(id)}`);
    linesById.set(id, line);
    return row;
  });
  if (first && rest.length > 0) return [first, ...rest];
  throw new UserError(`${label} needs at least one question, then a row for the closing page.`);
}

/** Ignores case, the amount of white space, and the curly quotes that phones and spreadsheets put in. */
export function isRightAnswer({ answer }: QuizRow, given: string): boolean {
  return plain(given) === plain(answer);
}

function plain(text: string): string {
  const straight = text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
  return straight.trim().replace(/\s+/g, ' ').toUpperCase().toLowerCase().normalize();
}

/** The rows under the header, if there is one, and the place of each column in them. */
function layOut(all: CsvRow[]): { rows: CsvRow[]; places: number[]; width: number } {
  const placesIn = ({ fields }: CsvRow): number[] =>
    COLUMNS.map((column) => fields.findIndex((field) => field.toLowerCase() === column));
  const isHeader = (row: CsvRow): boolean => !placesIn(row).includes(-1);
  const header = all.find(isHeader);
  if (!header) return { rows: all, places: [...COLUMNS.keys()], width: COLUMNS.length };
  // What stands above the header, and is too short for a question, is a title.
  const isTitle = ({ line, fields }: CsvRow): boolean => line < header.line && fields.filter(Boolean).length <= 2;
  const rows = all.filter((row) => !isHeader(row) && !isTitle(row));
  return { rows, places: placesIn(header), width: header.fields.length };
}
