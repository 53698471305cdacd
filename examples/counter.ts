// The store. The reply goes out only once the new count is on disk.
import { arg, command, definePlugin, table, UserError } from 'eggnog-bot';

const MAX_THINGS = 1000;

export default definePlugin({
  name: 'counter',
  summary: 'Counts things',
  store: { tallies: table<number>() },
  commands: {
    tally: command({
      summary: 'Count one more of something',
      args: { thing: arg.word({ max: 40 }) },
      examples: [{ before: ['tally Coffee'], input: 'tally coffee', output: 'coffee: 2' }],
      run({ thing }, { store, network, fold }) {
        const tallies = store.tallies.within(network);
        const key = fold(thing);
        if (!tallies.has(key) && tallies.size >= MAX_THINGS)
          throw new UserError(`I count at most ${MAX_THINGS} things.`);
        const count = (tallies.get(key) ?? 0) + 1;
        tallies.set(key, count);
        return `${thing}: ${count}`;
      },
    }),
  },
});
