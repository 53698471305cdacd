import { arg, command, definePlugin, UserError, type DeclaredCommand, type Given } from '../../api.js';
import { compilePattern } from '../../grammar/pattern.js';
import { quote } from '../../base/phrases.js';
import { input, linesOf } from './input.js';
import { shuffled, sortAsNumbers, sortAsText, startWithNumbers } from './order.js';

const DEFAULT_LINES = 10;

export default definePlugin({
  name: 'stages',
  summary: 'Small stages for pipes',
  commands: {
    grep: command({
      summary: 'Keep the lines that match a regular expression',
      args: { ignoreCase: arg.flag(), invert: arg.flag(), lines: input('iv') },
      usage: '[--ignore-case] [--invert] <pattern> <lines…>',
      isolated: true,
      keepsLayout: true,
      examples: [{ input: 'grep ^e egg milk elf', output: ['egg', 'elf'] }],
      run({ ignoreCase, invert, lines: { flags, typed, piped } }) {
        // With a pipe, all that is typed is the pattern.
        const [pattern, ...lines] = piped.length > 0 ? [typed.join(' '), ...piped] : typed;
        if (!pattern) throw new UserError('pattern is missing. Usage: … | grep <pattern>');
        const expression = compilePattern(pattern, ignoreCase || flags.includes('i') ? 'i' : '');
        return lines.filter((line) => expression.test(line) !== (invert || flags.includes('v')));
      },
    }),
    sort: command({
      summary: 'Sort lines: by value if each starts with a number, else as text',
      args: { reverse: arg.flag(), numeric: arg.flag(), lines: input('rn') },
      isolated: true,
      keepsLayout: true,
      examples: [{ input: 'sort 10 9 100', output: ['9', '10', '100'] }],
      run({ reverse, numeric, lines: given }) {
        const lines = linesOf(given);
        const isNumeric = numeric || given.flags.includes('n') || startWithNumbers(lines);
        const sorted = isNumeric ? sortAsNumbers(lines) : sortAsText(lines);
        return reverse || given.flags.includes('r') ? sorted.reverse() : sorted;
      },
    }),
    uniq: command({
      summary: 'Keep the first of each repeated line',
      args: { count: arg.flag(), lines: input('c') },
      isolated: true,
      keepsLayout: true,
      examples: [{ input: 'uniq --count ho hey ho', output: ['2 ho', '1 hey'] }],
      run({ count, lines }) {
        if (!count && !lines.flags.includes('c')) return [...new Set(linesOf(lines))];
        const counts = new Map<string, number>();
        for (const line of linesOf(lines)) counts.set(line, (counts.get(line) ?? 0) + 1);
        return Array.from(counts, ([line, times]) => `${times} ${line}`);
      },
    }),
    head: endCommand('head', 'first', ['a', 'b'], (lines, n) => lines.slice(0, n)),
    tail: endCommand('tail', 'last', ['b', 'c'], (lines, n) => lines.slice(Math.max(0, lines.length - n))),
    count: command({
      summary: 'Count lines',
      args: { lines: input() },
      examples: [{ input: 'count a b c', output: '3' }],
      run: ({ lines }) => `${linesOf(lines).length}`,
    }),
    shuffle: command({
      summary: 'Put lines in a random order',
      args: { lines: input() },
      isolated: true,
      keepsLayout: true,
      examples: [{ input: 'shuffle a b c', output: /^[abc]\n[abc]\n[abc]$/ }],
      run: ({ lines }) => shuffled(linesOf(lines)),
    }),
    choose: command({
      summary: 'Pick a line at random, or one of some words, or of phrases with commas or "or" between',
      args: { choices: input() },
      examples: [{ input: 'choose green tea or coffee', output: /^(green tea|coffee)$/ }],
      run({ choices: given }) {
        const choices = choicesIn(given).filter((choice) => choice.trim());
        if (choices.length === 0) throw new UserError('There is nothing to choose from.');
        return choices[Math.floor(Math.random() * choices.length)];
      },
    }),
  },
});

function endCommand(
  name: string,
  end: string,
  output: string[],
  cut: (lines: readonly string[], n: number) => string[],
): DeclaredCommand {
  return command({
    summary: `Keep the ${end} n lines (${DEFAULT_LINES})`,
    args: { lines: input('n') },
    usage: '[n] <lines…>',
    keepsLayout: true,
    examples: [{ input: `${name} 2 a b c`, output }],
    run({ lines: { typed, piped } }) {
      const [first = '', ...rest] = typed;
      // As in a shell, -5 and -n5 are 5.
      const n = /^(?:-n?)?(\d+)$/.exec(first)?.[1];
      if (n) return cut(linesOf({ typed: rest, piped }), Number(n));
      if (first && piped.length > 0) throw new UserError(`n must be a whole number, not ${quote(first)}.`);
      return cut(linesOf({ typed, piped }), DEFAULT_LINES);
    },
  });
}

function choicesIn(given: Given): readonly string[] {
  if (given.piped.length > 0) return linesOf(given);
  const phrases = given.typed.join(' ').split(/,? or |,/);
  return phrases.length > 1 ? phrases.map((phrase) => phrase.trim().replace(/\?$/, '')) : given.typed;
}
