import { arg, command, CONSOLE_CHANNEL, definePlugin, option, UserError, type Context } from '../../api.js';
import { duration, plural, quote } from '../../base/phrases.js';
import { MAX_YEARS_AHEAD, parseWhen } from '../../grammar/when.js';
import { describeInstant, isZone } from '../../grammar/zone.js';
import { MAX_TEXT_LENGTH, onOneLine } from '../shared/courier.js';
import { isSpeakingIn, nickKey, personOf } from '../shared/people.js';
import { alarmsOf, consoleOf, keep, remindersOf, store, type Reminder, type Store } from './alarms.js';
import { notePresence, noteQuit, noteRename } from './whereabouts.js';

const MAX_EACH = 25;
const MAX_PEOPLE = 2000;

const before = ['remind in 10m tea'];

export default definePlugin({
  name: 'remind',
  summary: 'Reminds you of something later',
  options: { timezone: option.string().check(isZone, 'must be a time zone, such as Europe/Oslo').default('UTC') },
  store,
  commands: {
    remind: command({
      summary: 'Remind you here: in 10m, 1h30m, in 2 days, at 17:00, tomorrow at 9am, on friday, 2030-01-05 17:00',
      args: { text: arg.text({ max: MAX_TEXT_LENGTH }) },
      usage: '<when> <text>',
      keepsPipes: true,
      limit: `${MAX_EACH} for each user, up to ${MAX_YEARS_AHEAD} years ahead`,
      examples: [{ input: 'remind in 10m tea', output: /^I will remind you in 10 minutes, on .+ \(number 1\)\.$/ }],
      run({ text: typed }, ctx) {
        const { timezone } = ctx.options;
        const now = ctx.now();
        const { at, rest } = parseWhen(typed.trim().replace(/^me\s+/i, ''), now, timezone);
        const text = onOneLine(rest.replace(/^to\s+/, ''));
        if (!text) throw new UserError(`${quote(typed)} says when, but not what. Usage: remind <when> <text>`);
        const number = add(at, text, ctx);
        return `I will remind you in ${duration(at - now + 999, 3)}, on ${describeInstant(at, timezone)} (number ${number}).`;
      },
    }),
    reminders: command({
      summary: 'List your reminders',
      examples: [{ before, input: 'reminders', output: /^1\. .+: tea$/ }],
      run(_, ctx) {
        const lines = remindersOf(personOf(ctx), ctx).map(({ number, at, text, place }) => {
          const mayShow = ctx.channel === undefined || isSpeakingIn(place.channel, ctx);
          return `${number}. ${describeInstant(at, ctx.options.timezone)}: ${mayShow ? text : '(set elsewhere)'}`;
        });
        return lines.length > 0 ? lines : 'You have no reminders.';
      },
    }),
    unremind: command({
      summary: 'Cancel a reminder by its number, or all of yours',
      args: { number: arg.word({ max: 20 }) },
      usage: '<number or all>',
      examples: [{ before, input: 'unremind 1', output: 'Cancelled 1 reminder.' }],
      run({ number: typed }, ctx) {
        const all = remindersOf(personOf(ctx), ctx);
        const left = typed.toLowerCase() === 'all' ? [] : all.filter(({ number }) => `${number}` !== typed);
        if (all.length === 0) throw new UserError('You have no reminders.');
        if (left.length === all.length) {
          throw new UserError(
            `You have no reminder ${quote(typed)}, only ${all.map(({ number }) => number).join(', ')}.`,
          );
        }
        update(left, ctx);
        return `Cancelled ${plural(all.length - left.length, 'reminder')}.`;
      },
    }),
  },
  on: {
    connect: (_, ctx) => alarmsOf(ctx).retry(),
    join({ isSelf }, ctx) {
      if (ctx.channel === CONSOLE_CHANNEL) consoleOf(ctx).isOpen = true;
      if (isSelf) alarmsOf(ctx).retry();
      else notePresence(ctx);
    },
    message: (_, ctx) => notePresence(ctx),
    quit: (_, ctx) => noteQuit(ctx),
    nick: ({ newNick }, ctx) => noteRename(newNick, ctx),
  },
  setup(ctx) {
    const alarms = alarmsOf(ctx);
    for (const person of ctx.store.reminders.keys()) alarms.attendTo(person);
  },
});

/** Gives the new reminder's number. */
function add(at: number, text: string, ctx: Context<unknown, Store>): number {
  const reminders = remindersOf(personOf(ctx), ctx);
  if (reminders.length >= MAX_EACH) {
    throw new UserError(`You have ${MAX_EACH} reminders, which is the limit. unremind cancels one.`);
  }
  if (reminders.length === 0 && ctx.store.reminders.size >= MAX_PEOPLE) {
    throw new UserError(`I keep reminders for ${plural(MAX_PEOPLE, 'user')} already, which is the limit.`);
  }
  const number = Math.max(0, ...reminders.map((other) => other.number)) + 1;
  const recipient = nickKey(ctx.nick, ctx);
  update([...reminders, { id: crypto.randomUUID(), number, at, text, place: ctx.place, recipient }], ctx);
  return number;
}

function update(reminders: Reminder[], ctx: Context<unknown, Store>): void {
  keep(personOf(ctx), reminders, ctx);
  alarmsOf(ctx).attendTo(personOf(ctx));
}
