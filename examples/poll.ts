// A command that asks, and a hook that counts the votes.
import { arg, command, definePlugin, perInstance, UserError } from 'eggnog-bot';

/** Each channel's open poll: its choices, and each person's vote. */
const polls = perInstance(() => new Map<string, { choices: string[]; votes: Map<string, number> }>());

export default definePlugin({
  name: 'poll',
  summary: 'Holds a two-minute poll',
  commands: {
    poll: command({
      summary: 'Ask the channel something',
      args: { question: arg.text({ max: 200 }) },
      async run({ question }, ctx) {
        const answer = await ctx.ask('What are the choices? Put commas between them.', { seconds: 60 });
        const choices = answer?.split(',').flatMap((choice) => choice.trim() || []) ?? [];
        if (choices.length < 2 || choices.length > 9) throw new UserError('A poll needs 2 to 9 choices.');
        const [where, votes] = [`${ctx.network} ${ctx.channel ?? ctx.person}`, new Map<string, number>()];
        if (polls(ctx).has(where)) throw new UserError('A poll is open here already.');
        polls(ctx).set(where, { choices, votes });
        ctx.timers.after(120_000, () => {
          polls(ctx).delete(where);
          const count = (at: number): number => [...votes.values()].filter((vote) => vote === at).length;
          return ctx.say(`Result: ${choices.map((choice, at) => `${choice} ${count(at)}`).join(', ')}`);
        });
        return `${question} Say ${choices.map((choice, at) => `${at + 1} for ${choice}`).join(', ')}.`;
      },
    }),
  },
  on: {
    message({ text }, ctx) {
      const poll = polls(ctx).get(`${ctx.network} ${ctx.channel ?? ctx.person}`);
      if (poll?.choices[Number(text) - 1]) poll.votes.set(ctx.person, Number(text) - 1);
    },
  },
});
