import type { PluginContext } from './context.js';

/**
 * Keeps something in memory for as long as a plugin runs: made on first use, and made anew after a reload.
 * A variable in the module would instead be shared by all the bots in one process.
 */
export function perInstance<T, C extends Pick<PluginContext, 'timers'> = Pick<PluginContext, 'timers'>>(
  create: (ctx: C) => T,
): (ctx: C) => T {
  // Each running plugin has timers of its own, whichever of its contexts they are reached through.
  return keptBy(({ timers }) => timers, create);
}

/** Like `perInstance`, but kept for as long as the bot runs and the module that calls it is not loaded anew. */
export function perBot<T, C extends Pick<PluginContext, 'bot'> = Pick<PluginContext, 'bot'>>(
  create: (ctx: C) => T,
): (ctx: C) => T {
  return keptBy(({ bot }) => bot, create);
}

function keptBy<T, C>(ownerOf: (ctx: C) => object, create: (ctx: C) => T): (ctx: C) => T {
  const values = new WeakMap<object, { value: T }>();
  return (ctx) => {
    let kept = values.get(ownerOf(ctx));
    if (!kept) values.set(ownerOf(ctx), (kept = { value: create(ctx) }));
    return kept.value;
  };
}
