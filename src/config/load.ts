import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { cosmiconfig, type Loader } from 'cosmiconfig';
import { importDefault } from '../core/import-plugins.js';
import { messageOf } from '../core/logger.js';
import { readLines } from '../core/text-file.js';
import { UserError } from '../grammar/user-error.js';
import { parseJson, parseYaml } from './formats.js';
import { toSettings, type Settings } from './schema.js';

const CODE = ['.js', '.mjs', '.cjs', '.ts'];
const ENDINGS = ['.yaml', '.yml', '.json', ...CODE];
const SEARCH_PLACES = [
  ...ENDINGS.map((ending) => `eggnog.config${ending}`),
  ...['', ...ENDINGS].map((ending) => `.eggnogrc${ending}`),
  'config/eggnog.yaml',
  'package.json',
];

/** Reads the named file, or the first in the working directory, or gives the defaults. Errors name the file. */
export async function loadSettings(named?: string): Promise<Settings> {
  let file = named && resolve(named);
  const imported: string[] = [];
  // cosmiconfig hands each loader the file as UTF-8, so they read it again in whatever encoding it has.
  const fromText = (parse: (text: string) => Promise<unknown>): Loader => async (path) =>
    (await parse((await readLines((file = path))).join('\n'))) ?? undefined;
  const fromCode: Loader = async (path) => {
    const { compile, stopCompiler } = await import('../loader/compile.js');
    const { url, files } = await compile((file = path), dirname(path)).finally(stopCompiler);
    imported.push(...files);
    const config = await importDefault(url);
    if (config === undefined) throw new UserError('It exports no configuration. Write: export default { … }');
    return config;
  };
  const fromEither = fromText((text) => (/^\s*(\{|\/[/*])/.test(text) ? parseJson(text).catch(() => parseYaml(text)) : parseYaml(text)));
  const loaders = {
    ...Object.fromEntries(CODE.map((ending) => [ending, fromCode])),
    '.json': fromText(parseJson),
    '.yaml': fromText(parseYaml),
    '.yml': fromText(parseYaml),
    noExt: fromEither,
    default: fromEither,
  };

  try {
    // A search would pass over a file that it may not read, and the bot would start on its defaults.
    file ??= SEARCH_PLACES.map((place) => resolve(place)).find((place) => existsSync(place));
    if (!file) return toSettings({}, process.cwd());
    if (!existsSync(file)) throw new UserError('There is no such file. "eggnog init" writes one.');
    const path = file;
    const found = await cosmiconfig('eggnog', { loaders, cache: false }).load(path);
    const isUnused = found === null && basename(path) === 'package.json';
    return toSettings(found?.config, dirname(path), isUnused ? [] : [...new Set([path, ...imported])]);
  } catch (error) {
    throw new UserError(`${file}: ${messageOf(error)}`);
  }
}
