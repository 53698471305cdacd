import type { Settings } from '../config/schema.js';
import { isRecord, option, type OptionShape, type OptionsOf } from '../contract/options.js';

/** A built-in plugin's options, for a subcommand that works without it. If it is switched off they are the defaults. */
export function pluginOptions<S extends OptionShape>(name: string, shape: S, { plugins, dir }: Settings): OptionsOf<S> {
  const given = plugins[name];
  return option.object(shape).read(isRecord(given) ? given : {}, { key: `plugins.${name}`, dir });
}
