import { isUtf8 } from 'node:buffer';
import { decodeLegacy } from '../base/encoding.js';

// Servers cut a line at 510 bytes, not counting its tags, and some a little before.
const FULL_LINE_BYTES = 490;
/** The start of a UTF-8 character at the very end, as Latin-1 shows those bytes. */
const STUMP = /(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})(?=\x01?$)/;
/** Endings that only Windows-1252 would have, as `café…`, and that only a cut would leave, as `blÃ`. */
const LEGACY_END = /[a-z][\xe0-\xef][\x85\x92\x94\xa0\xbb]\x01?$/i;
const CUT_END = /[a-z][\xc2-\xd6]\x01?$/;

/** A line as text. Each part is UTF-8 or else Windows-1252 by itself, since each may come from a different client. */
export function decodeLine(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const line = bytes.toString('latin1');
  const tagsEnd = line.startsWith('@') ? line.indexOf(' ') + 1 : 0;
  const textAt = line.indexOf(' :', tagsEnd) + 1 || line.lastIndexOf(' ') + 1;
  const text = withoutStump(line.slice(textAt), line.length - tagsEnd >= FULL_LINE_BYTES);
  return line.slice(0, textAt).replace(/[^ ]+/g, decodePart) + decodePart(text);
}

/** Drops half a character that a server's cut has left. The last byte of Latin-1's `café` looks just like one. */
function withoutStump(text: string, isFullLine: boolean): string {
  const rest = text.replace(STUMP, '');
  const looksCut = text.length - rest.length > 1 ? !LEGACY_END.test(text) : CUT_END.test(text);
  const isSurelyCut = isFullLine || looksCut || /[\x80-\xff]/.test(rest);
  return isSurelyCut && isUtf8(Buffer.from(rest, 'latin1')) ? rest : text;
}

function decodePart(part: string): string {
  return decodeLegacy(Buffer.from(part, 'latin1'));
}
