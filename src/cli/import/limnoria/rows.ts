// Limnoria's files of four columns. They are CSV, but no text from IRC has a line break, so each line is read alone:
// that is quicker, and a row that a crash cut off inside its quotes takes no other with it.
import { join } from 'node:path';
import { readLines } from '../../../base/text-file.js';
import { stripFormatting } from '../../../grammar/address.js';
import { showProgress, type Reason, type Report } from '../report.js';
import { hasContent } from './channels.js';

const MAX_FILE_LENGTH = 200_000_000;
const MAX_ROW_LENGTH = 4000;
const ROW = new RegExp(`^${Array(4).fill('("(?:[^"]|"")*"|(?!")[^,]*)').join(',')}$`);
const BAD_ROW: Reason = { noun: 'row', why: 'damaged, or not as Limnoria writes one.' };
// What one person once said in an encoding that cannot be told is no reason to refuse all the rest.
const ANY_LINE = /^/;

/** `take` says whether the row was sound. The others are reported. */
export async function eachRow(
  dir: string,
  file: string,
  report: Report,
  take: (fields: string[]) => boolean,
): Promise<void> {
  const path = join(dir, file);
  if (!hasContent(path)) return;
  showProgress(`Reading ${path}`);
  const lines = await readLines(path, { maxLength: MAX_FILE_LENGTH, unimportant: ANY_LINE });
  for (const [at, line] of lines.entries()) {
    if (line.trim() === '') continue;
    const fields = line.length <= MAX_ROW_LENGTH ? ROW.exec(line)?.slice(1) : undefined;
    if (!fields || !take(fields.map(textOf))) report.left(BAD_ROW, `${file} line ${at + 1}`);
  }
}

function textOf(field: string): string {
  return stripFormatting(field.startsWith('"') ? field.slice(1, -1).replaceAll('""', '"') : field).trim();
}
