// prettier-ignore
const ROMAN = [
  [1000, 'M'], [900, 'CM'], [500, 'D'], [400, 'CD'], [100, 'C'], [90, 'XC'], [50, 'L'], [40, 'XL'],
  [10, 'X'], [9, 'IX'], [5, 'V'], [4, 'IV'], [1, 'I'],
] as const;

function roman(number: number): string {
  let result = '';
  for (const [value, letters] of ROMAN) for (; number >= value; number -= value) result += letters;
  return result;
}

/** A, B … Z, AA, AB. */
export function alphabetic(number: number): string {
  if (number < 1) return String(number);
  const letter = String.fromCharCode(65 + ((number - 1) % 26));
  return number > 26 ? alphabetic(Math.floor((number - 1) / 26)) + letter : letter;
}

function inDigits(number: number, zero: string): string {
  return String(number).replace(/\d/g, (digit) => String.fromCharCode(zero.charCodeAt(0) + Number(digit)));
}

/** `signs` holds 1 to 9, then ten, hundred and thousand. `gap` marks missing places, as in 一百零五. */
function inHan(number: number, signs: string, gap: string): string {
  return Array.from(String(number), Number)
    .map((digit, at, { length }) => (digit ? signs.charAt(digit - 1) + signs.slice(9).charAt(length - at - 2) : '0'))
    .join('')
    .replace(/0+$/, '')
    .replace(/0+/g, gap);
}

const EVERYDAY = '一二三四五六七八九十百千';

/** A number in the numerals of a language. `isEveryday` picks the plain set where there is also a formal one. */
export function numeral(number: number, language: string, isEveryday: boolean): string {
  if (language === 'hi') return inDigits(number, '०');
  if (language === 'bn') return inDigits(number, '০');
  if (number < 1 || number > 9999) return String(number);
  if (language === 'la' && number < 4000) return roman(number);
  if (language === 'zh' && isEveryday) return inHan(number, EVERYDAY, '零').replace(/^一十/, '十');
  if (language === 'zh') return inHan(number, '壹貳參肆伍陸柒捌玖拾佰仟', '零');
  if (language === 'ja' && isEveryday) return inHan(number, EVERYDAY, '').replace(/一(?=[十百千])/g, '');
  if (language === 'ja') return inHan(number, '壱弐参四五六七八九拾百千', '');
  return String(number);
}

export function ordinal(written: string, number: number, language: string): string {
  if (language === 'zh' || language === 'ja') return `第${written}`;
  if (!/\d$/.test(written)) return written;
  const isTeen = Math.floor(number / 10) % 10 === 1;
  return written + ((!isTeen && ['th', 'st', 'nd', 'rd'][number % 10]) || 'th');
}
