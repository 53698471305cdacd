import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { openLibrary, readLines } from 'eggnog-bot';
import { expect, test } from 'vitest';
import { folder } from '../support/bot.js';

// Long enough to cross the reader's chunks, inside a character and between CR and LF.
const LINES = Array.from({ length: 30_000 }, (_, at) => (at % 7 === 3 ? '' : `café “${at}” €`));
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const windows1252 = (text: string) =>
  Buffer.from(text.replaceAll('“', '\x93').replaceAll('”', '\x94').replaceAll('€', '\x80'), 'latin1');

test.each([
  ['UTF-8', (text) => text],
  ['UTF-8 with a BOM', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16 without a BOM', utf16],
  ['UTF-16, big-endian', (text) => utf16(`\ufeff${text}`).swap16()],
  ['Windows-1252', windows1252],
])('%s reads the same with any line ending', async (_, encode) => {
  for (const ending of ['\n', '\r\n', '\r']) {
    const dir = folder({ ended: encode(LINES.join(ending) + ending), unended: encode(LINES.join(ending)) });
    for (const name of ['ended', 'unended'])
      expect((await readLines(join(dir, name))).join('\n')).toBe(LINES.join('\n'));
  }
});

test('binary and oversized files are refused', async () => {
  const library = openLibrary(
    folder({ binary: Buffer.from('\x89PNG\r\n\x1a\n\0and more after it', 'latin1'), large: 'x\n'.repeat(2_100_000) }),
  );
  await expect(library.read('binary')).rejects.toThrow('"binary" is not text.');
  await expect(library.read('large')).rejects.toThrow('over the limit of 4,000,000 characters');
  let count = 0;
  for await (const lines of library.stream('large')) count += lines.length;
  expect(count).toBe(2_100_000);
});

test('nothing leads out of the library', async () => {
  const root = folder({
    'secret.txt': 'no',
    'library-2/a.txt': 'no',
    'library/sub/a.txt': 'yes',
    'library/.hidden': '',
  });
  const dir = join(root, 'library');
  symlinkSync('../secret.txt', join(dir, 'out'));
  symlinkSync('../library-2', join(dir, 'sibling'));
  symlinkSync('sub/a.txt', join(dir, 'in'));
  execFileSync('mkfifo', [join(dir, 'pipe')]);
  const library = openLibrary(dir);
  for (const name of [
    '../secret.txt',
    'sub/../../secret.txt',
    '..\\secret.txt',
    join(root, 'secret.txt'),
    'out',
    'sibling/a.txt',
  ]) {
    await expect(library.read(name)).rejects.toThrow('is outside the library');
  }
  for (const name of ['nothing', 'sub', 'pipe', 'a\0b'])
    await expect(library.read(name)).rejects.toThrow('The library has no file');
  expect(await library.read('in')).toEqual(['yes']);
  expect(await library.list()).toEqual(['in', 'sub/a.txt']);
});

const CODES = Array.from({ length: 0x10000 }, (_, code) => (code > 0xff ? [code >> 8, code & 0xff] : [code])).filter(
  ([first, second]) => (second === undefined ? first !== 10 : first > 0x80 && second >= 0x40),
);
const EVERY_CODE = Uint8Array.from(CODES.flatMap((bytes) => [...bytes, 10]));

/** The text in a legacy encoding, by trying every code of one and two bytes. */
function encode(text: string, encoding: string): Buffer {
  const characters = new TextDecoder(encoding).decode(EVERY_CODE).split('\n');
  return Buffer.from([...text].flatMap((one) => (one === '\n' ? 10 : CODES[characters.indexOf(one)])));
}

const read = async (bytes: Buffer, options = {}) =>
  (await readLines(join(folder({ file: bytes }), 'file'), options)).join('\n');

test.each([
  ['windows-1251', 'вопрос;ответ\nКакой город является столицей России?;Москва'],
  ['koi8-r', 'В лесу родилась ёлочка,\nВ лесу она росла.'],
  ['gbk', '问题,答案\n中国的首都是哪个城市？,北京\n一年有多少个月？,十二'],
  ['shift_jis', 'しつもん,こたえ\n日本の首都はどこですか,東京'],
  [
    'windows-1250',
    'Wśród nocnej ciszy głos się rozchodzi:\nwstańcie, pasterze, Bóg się wam rodzi!\nCzym prędzej się wybierajcie',
  ],
  ['windows-1251', 'мяч\nкукла\nсанки'],
  ['windows-1251', 'Olga\n- 2 мишки\n- kite'],
  ['windows-1251', 'Намібія\nНемає\nДії'],
  ['gbk', '你好'],
  ['gbk', '泰迪熊\n风筝\n拼图'],
  ['gbk', '纸张大小\n雪橇'],
  ['shift_jis', '人形\n電車\n絵本'],
  ['euc-kr', '인형\n자전거\n책'],
  ['big5', '泰迪熊\n風箏\n腳踏車'],
  ['windows-1254', 'oyuncak ayı\nuçurtma\nkızak\nşeker'],
  ['macintosh', 'crème brûlée\nbûche de Noël'],
  ['latin1', 'Zoë\nSøren\nJosé\nHélène\nJürgen'],
  ['latin1', 'È necessario'],
  ['latin1', '5º andar'],
  ['latin1', 'Francês\npróprios'],
  ['latin1', 'SECCIÓ»\nfunció'],
  ['latin1', 'Asunción\nAndrés\nverrà\nParaná'],
  ['latin1', 'Lýðveldið Ísland'],
])('%s is read', async (encoding, text) => expect(await read(encode(text, encoding))).toBe(text));

test('one accent early in a long file does not decide for the rest', async () => {
  const text = `№ 1\n${'plain\n'.repeat(20_000)}В лесу родилась ёлочка`;
  const bytes = Buffer.concat([
    encode('№ 1\n', 'cp1251'),
    Buffer.from(text.slice(4, -22)),
    encode(text.slice(-22), 'cp1251'),
  ]);
  expect([text, 'refused']).toContain(await read(bytes).catch(() => 'refused'));
});

test('a stray byte leaves the UTF-8 around it whole', async () => {
  const bytes = Buffer.concat([Buffer.from('Zoë\nПривет, Zoë: caf'), Buffer.from([0xe9]), Buffer.from(' ☃')]);
  expect(await read(bytes)).toBe('Zoë\nПривет, Zoë: café ☃');
});

test('an encoding that cannot be told is named, unless only unimportant lines have it', async () => {
  const bytes = Buffer.from('# \xc4\xe3\nnick: nog', 'latin1');
  await expect(read(bytes)).rejects.toThrow('file is not UTF-8, and I cannot tell which encoding it has.');
  expect(await read(bytes, { unimportant: /^#/ })).toContain('nick: nog');
});
