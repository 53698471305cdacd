// Written for commit 7dd4445, which also stored the state beside it. Neither may be brought up to date.
import { arg, command, definePlugin, table } from 'eggnog-bot';

export default definePlugin({
  name: 'links',
  store: { recent: table() },
  commands: {
    title: command({
      summary: 'Remember a link under a title, or recall it',
      args: { name: arg.word(), url: arg.word().optional() },
      run({ name, url }, { store }) {
        if (url) store.recent.set(name, url);
        return store.recent.get(name) ?? 'no such link';
      },
    }),
    roll: { summary: 'A fair roll', isolated: true, run: () => 'four' },
    set: { summary: 'A set of tennis', run: ({ text }) => `game, set and ${text}` },
  },
  on: { message: ({ text }) => text === 'links?' && 'ask me' },
});
