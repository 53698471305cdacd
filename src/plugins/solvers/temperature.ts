import { arg, command, UserError } from '../../api.js';
import { listItems } from '../../grammar/lists.js';
import { parseFraction, type Fraction } from '../../grammar/numbers.js';
import { quote } from '../../base/phrases.js';
import { compare, fraction, minus, over, plus, show, showDecimals, times } from './math/fractions.js';

const MAX_DIGITS = 100;

interface Scale {
  unit: string;
  names: RegExp;
  /** Where water freezes and boils. */
  freezing: Fraction;
  boiling: Fraction;
}

const CELSIUS: Scale = { unit: '°C', names: /^(c|celsius|centigrade)$/i, ...points(0n, 100n) };
const FAHRENHEIT: Scale = { unit: '°F', names: /^(f|fahrenheit)$/i, ...points(32n, 212n) };
const KELVIN: Scale = { unit: 'K', names: /^(k|kelvins?)$/i, ...points(27315n, 37315n, 100n) };
const SCALES = [CELSIUS, FAHRENHEIT, KELVIN];

export const temperatureCommands = {
  temp: command({
    summary: 'Give a temperature on the other two scales',
    args: { temperature: arg.text({ max: 1000 }) },
    usage: '<value><C, F or K>',
    limit: `from absolute zero, up to ${MAX_DIGITS} digits`,
    examples: [
      { input: 'temp 100C', output: '212 °F, 373.15 K' },
      { input: 'temp 100 °f', output: '37.78 °C, 310.93 K' },
    ],
    run: ({ temperature }) => temperature.trim().split(/\n\s*/).map(onOtherScales),
  }),
  crossover: command({
    summary: 'Find where a scale with these points for water equals Celsius',
    args: { points: arg.text({ max: 400 }).default('32 212') },
    usage: '[freezing boiling]',
    limit: `up to ${MAX_DIGITS} digits`,
    examples: [
      { input: 'crossover 32 212', output: '-40' },
      { input: 'crossover 273.15 373.15', output: 'never' },
    ],
    run({ points }) {
      const [freezing, boiling, extra] = listItems(points).map((item) => parseFraction(item, MAX_DIGITS));
      if (freezing && boiling && !extra) return crossover(freezing, boiling);
      throw new UserError(
        `${quote(points)} is not two numbers: give the freezing and the boiling point, as in 32 212.`,
      );
    },
  }),
};

function points(freezing: bigint, boiling: bigint, denominator = 1n): Pick<Scale, 'freezing' | 'boiling'> {
  return { freezing: fraction(freezing, denominator), boiling: fraction(boiling, denominator) };
}

/** Rounds to two decimals, or to as many as were typed. */
function onOtherScales(text: string): string {
  // NFKC spells ℃ and ℉ as a degree sign and a letter.
  const plain = text.replace(/[º˚]/, '°').normalize('NFKC').trim().replace(/\s+/g, ' ');
  const [, number = '', name = ''] = /^(.*?) ?(?:°|deg(?:rees?)?)? ?([a-z]*)$/is.exec(plain) ?? [];
  const from = SCALES.find(({ names }) => names.test(name));
  if (!from || !number) throw new UserError(`${quote(text)} is not a temperature: give a number and C, F or K.`);
  const value = parseFraction(number, MAX_DIGITS);
  if (convert(value, from, KELVIN).numerator < 0n) {
    const zero = show(convert(fraction(0n), KELVIN, from));
    throw new UserError(`${quote(text)} is below absolute zero, ${zero} ${from.unit}.`);
  }
  const places = Math.max(2, String(value.denominator).length - 1);
  return SCALES.filter((to) => to !== from)
    .map((to) => `${showDecimals(convert(value, from, to), places)} ${to.unit}`)
    .join(', ');
}

function convert(value: Fraction, from: Scale, to: Scale): Fraction {
  const towardsBoiling = over(minus(value, from.freezing), minus(from.boiling, from.freezing));
  return plus(to.freezing, times(towardsBoiling, minus(to.boiling, to.freezing)));
}

/** Solves t = freezing + t × (boiling - freezing) / 100. */
function crossover(freezing: Fraction, boiling: Fraction): string {
  if (compare(freezing, boiling) === 0) throw new UserError('The freezing and boiling points must differ.');
  const closing = minus(fraction(1n), over(minus(boiling, freezing), CELSIUS.boiling));
  if (closing.numerator === 0n) return freezing.numerator === 0n ? 'always' : 'never';
  return showDecimals(over(freezing, closing), 9);
}
