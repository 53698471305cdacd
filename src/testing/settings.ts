import { toSettings, type Settings } from '../config/schema.js';
import type { PluginContext } from '../contract/context.js';
import builtIns from '../plugins/index.js';
import { OWNERS_HOST } from './someone.js';
import type { TestBotOptions } from './types.js';

export function settingsFor(
  { plugins, options = {}, config = {}, dir = process.cwd() }: TestBotOptions,
  scratch: string,
): Settings {
  const keys = ['basics', ...(plugins ?? []).map((one) => (typeof one === 'string' ? one : one.name))];
  const entries = {
    ...Object.fromEntries(plugins ? builtIns.map(({ name }) => [name, false]) : []),
    ...Object.fromEntries(keys.map((key) => [key, true])),
    ...options,
  };
  const owners = [...(config.owners ?? []), `mask:*!*@${OWNERS_HOST}`];
  // The configuration asks for a host, though nothing connects to it.
  const networks = Object.fromEntries(
    Object.entries(config.networks ?? {}).map(([name, one]) => [name, { host: 'irc.test', ...one }]),
  );
  return toSettings({ rateLimit: false, stateDir: scratch, ...config, owners, networks, plugins: entries }, dir);
}

/** A test reaches no host that it has not named. */
export function fetchFor({ fetch: fake, config }: TestBotOptions): PluginContext['fetch'] {
  if (fake) return async (url, init) => fake(String(url), init);
  return async (url, init) => {
    const { createFetch } = await import('../host/fetch/index.js');
    return createFetch({ allow: () => config?.fetch?.allow ?? [], onlyAllowed: true, userAgent: 'Eggnog' })(url, init);
  };
}
