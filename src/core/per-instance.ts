import type { PluginContext } from './context.js';

/**
 * Keeps something in memory for as long as a plugin runs: made on first use, and made anew after a reload.
 * A variable in the module would instead be shared by all the bots in one process.
 */
export function perInstance<T, C extends Pick<PluginContext, 'timers'> = Pick<PluginContext, 'timers'>>(
  create: (ctx: C) => T,
): (ctx: C) => T {
  const values = new WeakMap<object, { value: T }>();
  return (ctx) => {
    // Each running plugin has timers of its own, whichever of its contexts they are reached through.
    let kept = values.get(ctx.timers);
    if (!kept) values.set(ctx.timers, (kept = { value: create(ctx) }));
    return kept.value;
  };
}
