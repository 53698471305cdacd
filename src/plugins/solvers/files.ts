import { readFile } from 'node:fs/promises';
import { arg, block, command, didYouMean, OUTPUT_LIMITS, packageFile, UserError } from '../../api.js';
import type { BotInfo, Library } from '../../api.js';
import { MissingFile } from '../../base/library.js';
import { plural, quote } from '../../base/phrases.js';
import { numberPair } from '../shared/number-pair.js';

const SIZE_LIMIT = `${plural(OUTPUT_LIMITS.lines, 'line')} or ${plural(OUTPUT_LIMITS.characters, 'character')}`;
/** Enough to reach the end of a file of some gigabytes. */
const SEEKING_SECONDS = 30;

const lineNumber = arg.integer({ min: 1, max: 1_000_000_000 });

export const fileCommands = {
  read: command({
    summary: 'Show a file of the library',
    args: { file: arg.word() },
    limit: SIZE_LIMIT,
    examples: [{ input: 'read santa.txt', output: /^Noor\n/ }],
    isolated: true,
    run: async ({ file }, { library }) => block(await linesOf(file, 1, Infinity, library)),
  }),
  lines: command({
    summary: 'Show a range of lines from a library file of any size',
    args: { file: arg.word(), range: numberPair(lineNumber, ['from', 'to']) },
    usage: '<file> <from> [to]',
    limit: `${SIZE_LIMIT}, found within ${SEEKING_SECONDS} seconds`,
    examples: [{ input: 'lines words.txt 2 3', output: ['candle', 'carol'] }],
    isolated: true,
    budget: { seconds: SEEKING_SECONDS },
    async run({ file, range: [from = 1, to = from] }, { library }) {
      if (from > to) throw new UserError(`Line ${from} is after line ${to}: give the earlier one first.`);
      return block(await linesOf(file, from, to, library));
    },
  }),
  files: command({
    summary: 'List the files of the library',
    args: {},
    examples: [{ input: 'files', output: /^santa\.txt$/m }],
    isolated: true,
    async run(_, { library }) {
      const names = await library.list();
      return names.length > 0 ? names : 'The library is empty.';
    },
  }),
  source: command({
    summary: 'Show the source of the built-in file that declares a command',
    args: { command: arg.word() },
    examples: [{ input: 'source uptime', output: /uptime: command\(/ }],
    run: async ({ command: name }, { bot }) => block(await sourceOf(name, bot)),
  }),
};

/** Keeps only the lines that are wanted, and reads no further than the last of them. */
async function linesOf(file: string, from: number, to: number, library: Library): Promise<string[]> {
  const lines: string[] = [];
  let characters = -1;
  let passed = 0;
  for await (const batch of streamOrSuggest(file, library)) {
    for (const line of batch.slice(Math.max(0, from - 1 - passed), to - passed)) {
      characters += line.length + 1;
      if (lines.push(line) > OUTPUT_LIMITS.lines || characters > OUTPUT_LIMITS.characters) {
        throw new UserError(`That is too much of ${quote(file)}: the limit is ${SIZE_LIMIT}. Take fewer with lines.`);
      }
    }
    passed += batch.length;
    if (passed >= to) break;
  }
  if (lines.length === 0)
    throw new UserError(`${quote(file)} ${passed ? `has only ${plural(passed, 'line')}` : 'is empty'}.`);
  return lines;
}

async function* streamOrSuggest(file: string, library: Library): AsyncGenerator<string[], void> {
  try {
    yield* library.stream(file);
  } catch (error) {
    if (!(error instanceof MissingFile)) throw error;
    const names = await library.list();
    const byStem = new Map(names.map((name) => [name.replace(/^.*\/|\.\w+$/g, ''), name]));
    const hint = didYouMean(file, names) || didYouMean(file, byStem.keys(), (stem) => byStem.get(stem) ?? stem);
    throw new UserError(error.message + hint);
  }
}

async function sourceOf(typed: string, bot: BotInfo): Promise<string> {
  const wanted = typed.startsWith(bot.prefix) ? typed.slice(bot.prefix.length) : typed;
  const found = bot.command(wanted);
  if (!found) {
    const names = bot.plugins().flatMap(({ commands }) => commands.map(({ name }) => name));
    throw new UserError(`There is no built-in command ${quote(wanted)}.${didYouMean(wanted, names)}`);
  }
  const sources = JSON.parse(await readFile(packageFile('dist/plugin-sources.json'), 'utf8')) as Record<string, string>;
  const [, source] =
    Object.entries(sources).find(
      ([path, text]) => path.split(/[./]/).includes(found.plugin) && declares(text, found.name),
    ) ?? [];
  if (source) return source.trimEnd();
  throw new UserError(`${found.name} comes from the plugin ${found.plugin}, which is not built in.`);
}

/** Looks for `name: command(`, or the same with a function such as `rankingCommand` that makes one. */
function declares(source: string, name: string): boolean {
  const declarations = source.matchAll(/^ *(?:export )?(?:const )?'?([\w-]+)'?(?::| =) \w*command[(<]/gim);
  return Array.from(declarations).some(([, declared]) => declared === name);
}
