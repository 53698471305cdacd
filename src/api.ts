// All that a plugin may use, built in or not.
export { arg } from './core/args/index.js';
export type { Arg, ArgsOf, Given } from './core/args/arg.js';
export { BoundedMap } from './core/bounded-map.js';
export { CONSOLE_CHANNEL } from './core/context.js';
export type {
  Admin,
  BotInfo,
  Caller,
  CommandInfo,
  Context,
  Example,
  IsolatedContext,
  NetworkStatus,
  Pipeline,
  Place,
  PluginContext,
  PluginInfo,
  Role,
  Timers,
} from './core/context.js';
export { command, definePlugin } from './core/contract.js';
export type { Budget, Command, DeclaredCommand, HookEvents, Plugin, PluginDefinition } from './core/contract.js';
export { GuessLimit } from './core/guess-limit.js';
export { html, type Content, type Html } from './core/html.js';
export { openLibrary, type Library } from './core/library.js';
export type { Logger } from './core/logger.js';
export { option, type Option, type OptionsOf } from './core/options.js';
export { packageFile } from './core/package-file.js';
export type { Page, PageContext, PageReply, PageRequest } from './core/pages.js';
export { perBot, perInstance } from './core/per-instance.js';
export { block, OUTPUT_LIMITS, type Block, type Reply } from './core/reply.js';
export { didYouMean } from './core/suggest.js';
export { table, type StoreOf, type Table, type TableSpec } from './core/table.js';
export { readLines, streamLines } from './core/text-file.js';
export { fuzzyMatch, type FuzzyMatch } from './grammar/fuzzy.js';
export type { Point } from './grammar/points.js';
export type { Tree } from './grammar/tree.js';
export { UserError } from './grammar/user-error.js';
