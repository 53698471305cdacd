import { fromWindows1252 } from '../encoding.js';
import * as languages from './languages.js';

/** Takes a character for each byte. */
export type Decode = (bytes: string) => string;

interface CodePage {
  decode: Decode;
  /** In bits: how much rarer its files are than those in Windows-1252. */
  rarity: number;
  languages: languages.Language[];
}

/** The upper half of Western Europe's DOS code page, which `TextDecoder` lacks. */
const DOS =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0';

export const WINDOWS_1252: CodePage = { decode: fromWindows1252, rarity: 0, languages: languages.WESTERN };

export const CODE_PAGES: CodePage[] = [
  WINDOWS_1252,
  {
    decode: (bytes) => bytes.replace(/[\x80-\xff]/g, (byte) => DOS.charAt(byte.charCodeAt(0) - 0x80)),
    rarity: 7,
    languages: languages.WESTERN,
  },
  page('macintosh', 7, languages.WESTERN),
  page('windows-1250', 3, languages.CENTRAL),
  page('iso-8859-2', 5, languages.CENTRAL),
  page('windows-1254', 3, languages.TURKISH),
  page('windows-1257', 7, languages.BALTIC),
  page('windows-1251', 2, languages.CYRILLIC),
  page('koi8-r', 6, languages.CYRILLIC),
  page('ibm866', 6, languages.CYRILLIC),
  page('windows-1253', 6, languages.GREEK),
  page('windows-1255', 7, languages.HEBREW),
  page('windows-1256', 6, languages.ARABIC),
  page('windows-874', 7, languages.THAI),
  page('gb18030', 2, languages.SIMPLIFIED),
  page('big5', 4, languages.TRADITIONAL),
  page('shift_jis', 2, languages.JAPANESE),
  page('euc-jp', 6, languages.JAPANESE),
  page('euc-kr', 4, languages.KOREAN),
];

function page(label: string, rarity: number, written: languages.Language[]): CodePage {
  const decoder = new TextDecoder(label);
  return { decode: (bytes) => decoder.decode(Buffer.from(bytes, 'latin1')), rarity, languages: written };
}
