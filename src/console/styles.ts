import { stripFormatting } from '../grammar/address.js';
import { printable } from '../observe/logger.js';

const CODES = /(\x03(?:\d\d?(?:,\d\d?)?)?|\x04(?:[\da-f]{6}(?:,[\da-f]{6})?)?|[\x02\x0f\x11\x16\x1d-\x1f])/i;
const RESET = '\x0f';
/** Bold, italic, underline, reverse and strike-through, with the terminal's numbers for them. */
const SWITCHES: Record<string, number> = { '\x02': 1, '\x1d': 3, '\x1f': 4, '\x16': 7, '\x1e': 9 };
/** The terminal's number for each of IRC's 16 colours. */
const COLORS = [97, 30, 34, 32, 91, 31, 35, 33, 93, 92, 36, 96, 94, 95, 90, 37];
const BACKGROUND = 10;

/** A line as this stream should get it: styled in a terminal, and plain in a pipe or a file. */
export function lineFor(stream: NodeJS.WriteStream, line: string): string {
  if (!stream.isTTY) return stripFormatting(line);
  return stream.hasColors() ? styled(line) : printable(stripFormatting(line));
}

/** IRC's formatting as a terminal's. Any other control code is shown, not obeyed. */
function styled(line: string): string {
  const style = new Map<string, number | undefined>();
  const pieces = line.split(CODES).map((piece, at) => {
    if (at % 2 === 1) return void restyle(style, piece);
    const numbers = [...style.values()].filter((number) => number !== undefined);
    return numbers.length > 0 && piece ? `\x1b[${numbers.join(';')}m${printable(piece)}\x1b[0m` : printable(piece);
  });
  return pieces.join('');
}

function restyle(style: Map<string, number | undefined>, code: string): void {
  if (code === RESET) style.clear();
  else if (code.startsWith('\x03')) {
    const [front, back] = (code.match(/\d+/g) ?? []).map((digits) => COLORS[Number(digits)]);
    style.set('front', front);
    if (code.length === 1 || code.includes(',')) style.set('back', back && back + BACKGROUND);
  } else if (!style.delete(code)) style.set(code, SWITCHES[code]);
}
