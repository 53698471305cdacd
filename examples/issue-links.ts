// A pattern. Unlike a `message` hook that answers, it never swallows a command such as `!tell bob see #123`.
import { definePlugin, option } from 'eggnog-bot';

export default definePlugin({
  name: 'issue-links',
  summary: 'Answers #123 with a link',
  options: { tracker: option.string().default('https://github.com/Raku/doc/issues').perChannel() },
  patterns: [
    {
      match: /(?<![\w/&])#(\d{1,7})\b/,
      run(matches, { options }) {
        const numbers = new Set(matches.map(([, number]) => number));
        return [...numbers].slice(0, 3).map((number) => `${options.tracker}/${number}`);
      },
    },
  ],
});
