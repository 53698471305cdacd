import { CONSOLE_CHANNEL, perBot, perInstance, table } from '../../api.js';
import type { Context, Place, PluginContext, StoreOf } from '../../api.js';
import { ago } from '../../base/phrases.js';
import { deliverOnce } from '../shared/courier.js';

const RETRY_MS = 30_000;
const LATE_MS = 60_000;

export interface Reminder {
  id: string;
  /** What its owner calls it. */
  number: number;
  at: number;
  text: string;
  place: Place;
  /** The `nickKey` of the nick in `place`. */
  recipient: string;
}

export const store = {
  /** Under each `personOf`, soonest first. */
  reminders: table<Reminder[]>(),
  /** The `nickKey` of those with reminders who have quit. A private line to them would be lost. */
  absent: table<true>({ lazy: true }),
};

export type Store = StoreOf<typeof store>;

/** `eval` speaks in the console's channel too, but never joins it, and would swallow a reminder. */
export const consoleOf = perBot(() => ({ isOpen: false }));

interface Alarms {
  /** Delivers this person's reminders that are due, and sets a timer for the rest. */
  attendTo(person: string): void;
  /** Tries the reminders that are due and undelivered again. */
  retry(): void;
}

/** First used in `setup`, so that reminders go out in the plugin's own name and not as part of someone's command. */
export const alarmsOf = perInstance((ctx: PluginContext<unknown, Store>): Alarms => {
  const timers = new Map<string, () => void>();
  const overdue = new Set<string>();

  function attendTo(person: string): void {
    timers.get(person)?.();
    timers.delete(person);
    overdue.delete(person);
    const waits = remindersOf(person, ctx).map((reminder) => {
      if (reminder.at > ctx.now()) return reminder.at - ctx.now();
      overdue.add(person);
      deliver(person, reminder, ctx).catch((error: unknown) => ctx.log.error('A reminder failed', error));
      // No hook tells of a send queue that has room again, or of the plugin being switched back on.
      return RETRY_MS;
    });
    if (waits.length > 0)
      timers.set(
        person,
        ctx.timers.after(Math.min(...waits), () => attendTo(person)),
      );
  }

  return { attendTo, retry: () => [...overdue].forEach(attendTo) };
});

export function remindersOf(person: string, { store }: Pick<Context<unknown, Store>, 'store'>): Reminder[] {
  return store.reminders.get(person) ?? [];
}

export function keep(person: string, reminders: Reminder[], { store }: Pick<Context<unknown, Store>, 'store'>): void {
  const inOrder = reminders.toSorted((a, b) => a.at - b.at);
  if (inOrder.length > 0) store.reminders.set(person, inOrder);
  else store.reminders.delete(person);
}

async function deliver(person: string, reminder: Reminder, ctx: PluginContext<unknown, Store>): Promise<void> {
  const { id, at, text, place, recipient } = reminder;
  if (place.channel === undefined && ctx.store.absent.has(recipient)) return;
  if (place.channel === CONSOLE_CHANNEL && !consoleOf(ctx).isOpen) return;
  const late = ctx.now() - at;
  if (!(await deliverOnce(ctx, id, `reminder${late >= LATE_MS ? ` (due ${ago(late)})` : ''}: ${text}`, place))) return;
  const others = remindersOf(person, ctx).filter((other) => other.id !== id);
  keep(person, others, ctx);
}
