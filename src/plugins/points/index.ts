import { arg, command, definePlugin, UserError, type DeclaredCommand, type Table } from '../../api.js';
import { quote, withCommas } from '../../base/phrases.js';
import { pages } from './page.js';
import { describeScore, eachScore, ranking, store, totalOf, type Score } from './scores.js';
import { hearVotes, keyOf, options, refileScores, scoresOf, type PointsContext } from './voting.js';

const MAX_LISTED = 1000;
const NOBODY = 'Nobody has any points yet.';
const names = arg.words({ max: 100 }).default([]);
const given = ['raku++', 'raku++', 'raku++ docs', 'perl++'];

export default definePlugin({
  name: 'points',
  summary: 'Keeps score of name++ and name-- in channels',
  options,
  store,
  pages,
  commands: {
    scores: command({
      summary: 'Show the points of these names, or of everyone',
      aliases: ['karma'],
      args: { name: names },
      limit: `everyone means the highest ${withCommas(MAX_LISTED)}`,
      examples: [{ given, input: 'scores raku', output: '« raku » points: main: 2, docs: 1' }],
      async run({ name }, ctx) {
        if (name.length > 0) return lookUp(name, ctx).map(describeScore);
        const scores = readable(ctx);
        const lines = (await ranking(scores, MAX_LISTED)).map(describeScore);
        if (scores.size > MAX_LISTED) lines.push(`and ${withCommas(scores.size - MAX_LISTED)} more`);
        return lines.length > 0 ? lines : NOBODY;
      },
    }),
    sum: command({
      summary: 'Add up the points of these names, or of everyone',
      args: { name: names },
      examples: [{ given, input: 'sum raku', output: 'Total points: 3' }],
      async run({ name }, ctx) {
        let total = 0;
        const add = (score: Score): void => void (total += totalOf(score));
        if (name.length > 0) lookUp(name, ctx).forEach(add);
        else await eachScore(readable(ctx), add);
        return `Total points: ${total}`;
      },
    }),
    top: rankingCommand('top', 1, ['1. raku: 3', '2. perl: 1']),
    bottom: rankingCommand('bottom', -1, ['1. perl: 1', '2. raku: 3']),
    resetscore: command({
      summary: "Forget a name's points",
      role: 'owner',
      args: { name: arg.text({ max: 200 }) },
      examples: [{ given, input: 'resetscore raku', output: '« raku » has no points now.' }],
      run({ name: typed }, ctx) {
        const [name = typed] = splitNames([typed.replace(/^["“](.*)["”]$/, '$1')]);
        if (!readable(ctx).delete(keyOf(name, ctx))) throw new UserError(`${quote(name)} has no points.`);
        return `« ${name} » has no points now.`;
      },
    }),
  },
  on: {
    join: ({ isSelf }, ctx) => (isSelf ? refileScores(ctx) : undefined),
    message({ text, isCommand }, ctx) {
      const said = isCommand ? undefined : hearVotes(text, ctx);
      return said && (said.length === 0 || said);
    },
  },
});

function rankingCommand(
  name: string,
  direction: 1 | -1,
  output: string[],
): DeclaredCommand<PointsContext['options'], PointsContext['store']> {
  return command({
    summary: `Rank the names with the ${direction === 1 ? 'most' : 'fewest'} points`,
    args: { n: arg.integer({ min: 1, max: MAX_LISTED }).default(10) },
    examples: [{ given, input: `${name} 2`, output }],
    async run({ n }, ctx) {
      const ranked = await ranking(readable(ctx), n, direction);
      return ranked.length > 0 ? ranked.map((score, at) => `${at + 1}. ${score.name}: ${totalOf(score)}`) : NOBODY;
    },
  });
}

function readable(ctx: PointsContext): Table<Score> {
  if (ctx.options.scope === 'channel' && !ctx.channel)
    throw new UserError('Each channel has its own scores. Ask there.');
  return scoresOf(ctx);
}

function lookUp(words: readonly string[], ctx: PointsContext): Score[] {
  const scores = readable(ctx);
  const byKey = new Map(splitNames(words).map((name) => [keyOf(name, ctx), name]));
  return Array.from(byKey, ([key, name]) => scores.get(key) ?? { name, categories: [] });
}

/** A name may be typed as in a vote: `(unit tests)`. */
function splitNames(words: readonly string[]): string[] {
  const found: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? '';
    const last = word.startsWith('(') ? words.findIndex((one, index) => index >= at && one.endsWith(')')) : -1;
    found.push(
      last < 0
        ? word
        : words
            .slice(at, last + 1)
            .join(' ')
            .slice(1, -1),
    );
    at = Math.max(at, last);
  }
  return found;
}
