// An outgoing filter. It sees each line of every plugin before it is sent.
import { definePlugin, option } from 'eggnog-bot';

export default definePlugin({
  name: 'polite',
  summary: 'Keeps the bot from saying certain words',
  options: { words: option.list(option.string()).default(['humbug']) },
  filter: (text, { options }) =>
    text.replace(/\p{L}+/gu, (word) => (options.words.includes(word.toLowerCase()) ? '*'.repeat(word.length) : word)),
});
