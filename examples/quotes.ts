// Subcommands. Each has its own arguments, role and help.
import { arg, command, definePlugin, table, UserError } from 'eggnog-bot';

export default definePlugin({
  name: 'quotes',
  summary: 'Keeps a book of quotes',
  store: { quotes: table<string>(), counts: table<number>() },
  commands: {
    quote: command({
      summary: 'Show a quote',
      args: { number: arg.integer({ min: 1 }) },
      examples: [{ before: ['quote add Ho ho ho'], input: 'quote 1', output: 'Ho ho ho' }],
      run: ({ number }, { store }) => store.quotes.get(`${number}`) ?? `There is no quote ${number}.`,
    }),
    'quote add': command({
      summary: 'Add a quote',
      args: { text: arg.text({ max: 300 }) },
      run({ text }, { store }) {
        if (store.quotes.size >= 10_000) throw new UserError('The book is full.');
        const number = (store.counts.get('added') ?? 0) + 1;
        store.counts.set('added', number);
        store.quotes.set(`${number}`, text);
        return `That is quote ${number}.`;
      },
    }),
    'quote remove': command({
      summary: 'Remove a quote',
      role: 'op',
      args: { number: arg.integer({ min: 1 }) },
      run({ number }, { store }) {
        if (!store.quotes.has(`${number}`)) throw new UserError(`There is no quote ${number}.`);
        store.quotes.delete(`${number}`);
        return 'Removed.';
      },
    }),
  },
});
