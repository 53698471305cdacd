// Typed options and arguments.
import { randomInt } from 'node:crypto';
import { arg, command, definePlugin, option } from 'eggnog-bot';

export default definePlugin({
  name: 'dice',
  summary: 'Rolls dice',
  options: { sides: option.integer({ min: 2, max: 1000 }).default(6) },
  commands: {
    roll: command({
      summary: 'Roll some dice and add them up',
      args: { count: arg.integer({ min: 1, max: 20 }).default(1) },
      examples: [{ input: 'roll 2', output: /^\d+ \+ \d+ = \d+$/ }],
      run({ count }, { options }) {
        const rolls = Array.from({ length: count }, () => 1 + randomInt(options.sides));
        const sum = rolls.reduce((a, b) => a + b);
        return count === 1 ? `${sum}` : `${rolls.join(' + ')} = ${sum}`;
      },
    }),
  },
});
