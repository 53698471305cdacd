import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { atMost } from './base/clock.js';
import type { CheckedPlugin, Plugin } from './contract/contract.js';
import { importDefault } from './host/import-plugins.js';
import { messageOf, type Logs } from './observe/logger.js';
import { asSwitch, isRecord, option } from './contract/options.js';
import { packageFile } from './base/package-file.js';
import type { Wanted } from './host/registry.js';
import { blaming } from './host/strays.js';
import { didYouMean } from './grammar/suggest.js';
import { validatePlugin } from './host/validate.js';
import { asSentence } from './base/phrases.js';
import { UserError } from './base/user-error.js';
import builtIns, { offUntilConfigured } from './plugins/index.js';

const IMPORT_MS = 10_000;

interface PluginRequest {
  /** The configuration's `plugins`. */
  entries: Readonly<Record<string, unknown>>;
  dir: string;
  /** Plugins handed over by a program. Their options are the entries of their names. */
  objects: readonly Plugin[];
  logs: Logs;
  /** Told of each local file that a plugin is made from. */
  onFile?: (path: string) => void;
}

interface Found {
  exported: unknown;
  module?: string;
  isBuiltIn: boolean;
}

/** Finds, validates and configures the plugins. One that cannot be loaded comes back as a problem. */
export async function loadPlugins(request: PluginRequest): Promise<Wanted[]> {
  const { entries, objects } = request;
  const finders = new Map<string, () => Found | Promise<Found>>();
  const module = pathToFileURL(packageFile('dist/built-ins.js')).href;
  for (const exported of builtIns) {
    const isOn = !offUntilConfigured.includes(exported) || Object.hasOwn(entries, exported.name);
    if (isOn) finders.set(exported.name, () => ({ exported, module, isBuiltIn: true }));
  }
  for (const exported of objects) finders.set(exported.name, () => ({ exported, isBuiltIn: false }));
  const elsewhere = Object.keys(entries).filter((key) => !finders.has(key));
  for (const key of elsewhere) finders.set(key, () => importPlugin(key, request));

  const wanted: Wanted[] = [];
  for (const [key, find] of finders) {
    if (asSwitch(entries[key]) === false) {
      // `ponits: false` would leave points on without a word.
      const hint = elsewhere.includes(key) && misspeltBuiltIn(key);
      if (hint) wanted.push({ key, problem: `There is no such plugin.${hint}` });
      continue;
    }
    try {
      const { exported, ...origin } = await find();
      const plugin = validatePlugin(exported);
      wanted.push({ key, plugin, options: readOptions(plugin, key, request), ...origin });
    } catch (error) {
      if (!(error instanceof UserError)) request.logs.for(key).error('Loading failed', error);
      wanted.push({ key, problem: asSentence(messageOf(error)) });
    }
  }
  if (elsewhere.length > 0) await (await import('./host/compile.js')).stopCompiler();
  return wanted;
}

async function importPlugin(key: string, { dir, logs, onFile }: PluginRequest): Promise<Found> {
  const { compile, CompileError } = await import('./host/compile.js');
  const path = resolve(dir, key);
  const isPath = /^\.|\.[cm]?[jt]s$/.test(key) || isAbsolute(key) || existsSync(path);
  if (isPath) onFile?.(path);
  const self = isPath ? nameInExports(path) : undefined;
  const { url, files } = await compile(self ?? (isPath ? path : key), self ? path : dir).catch((error: unknown) => {
    if (!(error instanceof CompileError)) throw error;
    if (error.file) onFile?.(error.file);
    if (error.file || !error.message.startsWith('Could not resolve')) throw error;
    if (isPath) throw new UserError(`${path} does not exist, or is a folder with no index file.`);
    const fix = misspeltBuiltIn(key) || ` Run "npm install ${key}" in ${dir}, or start a file's path with ./`;
    throw new UserError(`There is no such built-in plugin or installed package.${fix}`);
  });
  for (const file of files) onFile?.(file);
  const loading = blaming(logs.for(key), async () => ({ exported: await importDefault(url) }));
  const loaded = await atMost(IMPORT_MS, loading);
  if (!loaded) throw new UserError(`It was still loading after ${IMPORT_MS / 1000} seconds.`);
  return { ...loaded, module: url, isBuiltIn: false };
}

/** A folder whose package.json has `exports` can be reached only by its own name. */
function nameInExports(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return undefined;
  const { name, exports } = JSON.parse(readFileSync(manifest, 'utf8')) as { name?: string; exports?: unknown };
  return exports ? name : undefined;
}

function misspeltBuiltIn(key: string): string {
  const owner = builtIns.find((plugin) => Object.hasOwn((plugin as CheckedPlugin).commands ?? {}, key));
  if (owner) return ` ${key} is a command of the plugin ${owner.name}.`;
  return didYouMean(
    key,
    builtIns.map(({ name }) => name),
  );
}

function readOptions(plugin: CheckedPlugin, key: string, { entries, dir, logs }: PluginRequest): unknown {
  const given = (asSwitch(entries[key]) ? undefined : entries[key]) ?? {};
  if (!isRecord(given)) throw new UserError(`plugins.${key} must be true, false, or options such as { key: value }.`);
  if (!plugin.options) return given;
  const options = option.object(plugin.options).read(given, { key: `plugins.${key}`, dir });
  for (const [name, value] of Object.entries(options)) {
    if (plugin.options[name]?.isSecret && typeof value === 'string') logs.hide(value);
  }
  return options;
}
