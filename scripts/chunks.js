// esbuild makes a chunk for each set of entry points that share some code: dozens, which cost a millisecond each at
// every start. If whatever needs a part of the bot asks for all of it, that falls into one chunk, and the API into one.
import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';

const API = 'src/api.ts';
const BOT = 'src/cli/run.ts';

/** A plugin for a second build, from the metafile of a first. `light` entry points are left as they are. */
export function fewChunks({ inputs, outputs }, light) {
  const neededBy = (file) => {
    const files = new Set([file]);
    for (const one of files) {
      for (const { path, kind } of inputs[one].imports) if (kind !== 'dynamic-import' && inputs[path]) files.add(path);
    }
    return files;
  };
  const [api, bot] = [neededBy(API), neededBy(BOT)];
  const wholes = new Map();
  for (const { entryPoint } of Object.values(outputs)) {
    if (!entryPoint?.startsWith('src/') || bot.has(entryPoint) || light.includes(entryPoint)) continue;
    const shared = [...neededBy(entryPoint)].filter((file) => bot.has(file));
    if (shared.length > 0) wholes.set(resolve(entryPoint), shared.every((file) => api.has(file)) ? API : BOT);
  }
  return {
    name: 'few chunks',
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        if (!wholes.has(path)) return undefined;
        const whole = JSON.stringify(`./${relative(dirname(path), wholes.get(path))}`);
        return { contents: `${await readFile(path, 'utf8')}\nimport ${whole};`, loader: 'ts' };
      });
    },
  };
}
