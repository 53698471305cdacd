// Node 20's own windows-1252 decoder reads these 32 bytes as Latin-1, which has control codes there.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** UTF-8 where the bytes are valid UTF-8, else Windows-1252, decided for each line. */
export function decodeLegacy(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes('\ufffd')) return text;
  return bytes.toString('latin1').replace(/[^\r\n]+/g, (line) => {
    const asUtf8 = Buffer.from(line, 'latin1').toString();
    const isValid = Buffer.from(asUtf8).toString('latin1') === line;
    return isValid ? asUtf8 : line.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  });
}

/** Tells UTF-16 from the start of a file: by its byte-order mark, or by the zero bytes that Latin letters have. */
export function detectUtf16(start: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return 'utf-16le';
  if (start[0] === 0xfe && start[1] === 0xff) return 'utf-16be';
  const sample = start.subarray(0, 512);
  const zerosAt = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
