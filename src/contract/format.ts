// In the order of IRC's colour numbers.
const COLORS = [
  ...(['white', 'black', 'blue', 'green', 'red', 'brown', 'magenta', 'orange'] as const),
  ...(['yellow', 'lightGreen', 'cyan', 'lightCyan', 'lightBlue', 'pink', 'grey', 'lightGrey'] as const),
];
const SPELLINGS: Record<string, string> = { gray: 'grey', lightGray: 'lightGrey', purple: 'magenta', teal: 'cyan' };

export type Color = (typeof COLORS)[number] | 'gray' | 'lightGray' | 'purple' | 'teal';

const BOLD = '\x02';
const ITALIC = '\x1d';
const COLOR = '\x03';
const ZERO_WIDTH_SPACE = '\u200b';

/** Formatting, written as IRC's codes. The console turns them into the terminal's, or drops them. */
export const format = {
  bold: (text: string): string => BOLD + text + BOLD,
  italic: (text: string): string => ITALIC + text + ITALIC,
  color(name: Color, text: string): string {
    const code = COLORS.findIndex((color) => color === (SPELLINGS[name] ?? name));
    if (code < 0) throw new TypeError(`${name} is no colour. Use one of: ${COLORS.join(', ')}.`);
    // An empty bold keeps a comma or digit that follows from being read as part of the code.
    const stop = BOLD + BOLD;
    return `${COLOR}${String(code).padStart(2, '0')}${text.startsWith(',') ? stop : ''}${text}${COLOR}${stop}`;
  },
  /** Writes a nick so that it highlights nobody. */
  quiet: (nick: string): string => nick.replace(/^.\p{M}*(?=.)/su, `$&${ZERO_WIDTH_SPACE}`),
};
