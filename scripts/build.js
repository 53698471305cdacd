// Builds dist/.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { sep } from 'node:path';
import { build } from 'esbuild';
import { writeDeclarations } from './declarations.js';
import { chooseLibraries, licences } from './libraries.js';
import { writeUnicodeNames } from './unicode-names.js';

const entryPoints = {
  cli: 'src/cli.ts',
  index: 'src/index.ts',
  testing: 'src/testing/index.ts',
  rakudoc: 'src/rakudoc/index.ts',
  'built-ins': 'src/plugins/index.ts',
  'worker-thread': 'src/host/workers/thread.ts',
};

rmSync('dist', { recursive: true, force: true });

// A few large files load much faster than hundreds of small ones. What src/ imports on demand stays apart.
const { metafile } = await build({
  entryPoints,
  outdir: 'dist',
  bundle: true,
  splitting: true,
  plugins: [chooseLibraries],
  // For the CommonJS among the libraries.
  banner: { js: `const require = (name) => process.getBuiltinModule(name);` },
  metafile: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
});
writeFileSync('dist/LICENSES.txt', licences(metafile));

// CommonJS starts sooner, and these two import nothing on demand.
await build({
  entryPoints: { 'worker-host': 'src/host/workers/host.ts', watchdog: 'src/host/watchdog-thread.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
});

// For the `source` command.
const sources = readdirSync('src/plugins', { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .sort()
  .map((path) => [path.replaceAll(sep, '/'), readFileSync(`src/plugins/${path}`, 'utf8')]);
writeFileSync('dist/plugin-sources.json', JSON.stringify(Object.fromEntries(sources)));
writeUnicodeNames('dist/unicode-names.txt');

writeDeclarations([entryPoints.index, entryPoints.testing, entryPoints.rakudoc]);
