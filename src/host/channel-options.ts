import { clip } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { isRecord, type Option, type Position } from '../contract/options.js';
import { didYouMean } from '../grammar/suggest.js';
import type { LoadedPlugin } from './loaded.js';

/** The options that a channel may have its own value of. */
export function perChannelOptions({ plugin }: LoadedPlugin): Map<string, Option<unknown>> {
  return new Map(Object.entries(plugin.options ?? {}).filter(([, one]) => one.isPerChannel));
}

/** Throws unless a channel may have its own value of this option. `key` names the plugin in the refusal. */
export function perChannelOption(loaded: LoadedPlugin, name: string, key: string): Option<unknown> {
  const allowed = perChannelOptions(loaded);
  const found = allowed.get(name);
  if (found) return found;
  const names = [...allowed.keys()];
  const choice = names.length > 0 ? ` A channel can set: ${names.join(', ')}.` : ' It has none that a channel can set.';
  if (Object.hasOwn(loaded.plugin.options ?? {}, name)) {
    throw new UserError(`${key}.${name} is for the whole bot, and only its configuration sets it.${choice}`);
  }
  throw new UserError(`${key}.${clip(name)} is not an option.${didYouMean(name, names) || choice}`);
}

/** Reads a channel's own values, each laid over what the configuration gives the whole bot. */
export function readOwnOptions(
  loaded: LoadedPlugin,
  own: Readonly<Record<string, unknown>>,
  at: Position,
): Record<string, unknown> {
  const read = ([name, value]: [string, unknown]): [string, unknown] => [
    name,
    perChannelOption(loaded, name, at.key).read(over(loaded.given[name], value), { ...at, key: `${at.key}.${name}` }),
  ];
  return Object.fromEntries(Object.entries(own).map(read));
}

/** `{ lines: 3 }` over `{ lines: 6, seconds: 4 }` keeps the seconds. */
export function over(base: unknown, value: unknown): unknown {
  if (!isRecord(base) || !isRecord(value)) return value;
  const changed = Object.entries(value).map(([key, one]) => [key, over(Object.hasOwn(base, key) && base[key], one)]);
  return { ...base, ...Object.fromEntries(changed) };
}
