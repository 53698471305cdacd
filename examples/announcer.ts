// Timers. They end with the plugin, so there is nothing to tear down.
import { definePlugin, option } from 'eggnog-bot';

export default definePlugin({
  name: 'announcer',
  summary: 'Repeats an announcement',
  options: {
    network: option.string(),
    channel: option.string(),
    text: option.string(),
    minutes: option.number({ min: 1 }).default(60),
  },
  setup({ options: { network, channel, text, minutes }, timers, say }) {
    timers.every(minutes * 60_000, () => say(text, { network, channel }));
  },
});
