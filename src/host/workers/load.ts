// Loads a plugin in a worker. Node takes 10 ms to import its first file as an ES module, so most plugins are spared that.
import { fileURLToPath } from 'node:url';
import * as api from '../../api.js';
import type { CheckedPlugin } from '../../contract/contract.js';
import { codeInUrl, urlOfCode } from '../code-url.js';
import { importPlugin } from '../import-plugins.js';

const INDEX = new URL('index.js', import.meta.url).href;
// scripts/workers.js gives it to the built-ins under the same name.
const API = 'eggnog.api';

Reflect.set(globalThis, Symbol.for(API), api);

export async function loadPlugin(url: string, name: string): Promise<CheckedPlugin | undefined> {
  if (url.endsWith('.cjs')) {
    return (module.require(fileURLToPath(url)) as { default: CheckedPlugin }).default;
  }
  return importPlugin(withLoadedApi(url), name);
}

/** Points an added plugin's imports of the API to the copy that this thread has, which lacks only `createBot`. */
function withLoadedApi(url: string): string {
  const code = codeInUrl(url);
  if (code === undefined || code.includes('createBot')) return url;
  const loaded = `data:text/javascript,export const { ${Object.keys(api).join()} } = globalThis[Symbol.for('${API}')]`;
  return urlOfCode(code.replaceAll(` from ${JSON.stringify(INDEX)};\n`, ` from ${JSON.stringify(loaded)};\n`));
}
