// A channel's modes. The bot must be an operator there; if it is not, the server's reason is logged.
import { definePlugin, option } from 'eggnog-bot';

export default definePlugin({
  name: 'auto-voice',
  summary: 'Gives voice to those who are logged in',
  // A channel's operators can say: set auto-voice.enabled false
  options: { enabled: option.boolean().default(true).perChannel() },
  on: {
    async join({ isSelf }, { nick, account, options, room, log }) {
      if (isSelf || !account || !options.enabled) return;
      await room()
        ?.setMode('+v', nick)
        .catch((error: Error) => log.warn(`${nick} got no voice. ${error.message}`));
    },
  },
});
