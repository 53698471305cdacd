// A job by the calendar. It keeps to the local hour when the clocks change.
import { action, definePlugin, option } from 'eggnog-bot';

export default definePlugin({
  name: 'greeting',
  summary: 'Greets a channel each morning',
  options: {
    network: option.string(),
    channel: option.string(),
    timezone: option.string().default('UTC'),
  },
  setup({ options: { network, channel, timezone }, timers, say }) {
    timers.cron('0 9 * * *', () => say(action('wishes you a good morning'), { network, channel }), { timezone });
  },
});
