import { table, type Context, type PluginContext, type StoreOf } from '../../api.js';
import type { Options } from './options.js';

export type Kind = 'ban' | 'quiet';

/** One entry of a channel's lists, with what the server does not keep. */
export interface Entry {
  kind: Kind;
  /** The letter of its list. */
  mode: string;
  /** Exactly as the server has it. */
  mask: string;
  /** Whose wish it was. */
  by: string;
  /** The nick that the server lists as its setter. */
  setter: string;
  at?: number;
  until?: number;
  reason?: string;
  /** Whom it was meant for. */
  nick?: string;
}

/** By network, then by folded channel. */
export const store = { entries: table<Entry>() };

export type Store = StoreOf<typeof store>;
export type Plugin = PluginContext<Options, Store>;
export type Ctx = Context<Options, Store>;
