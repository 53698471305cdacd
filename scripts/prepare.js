// Installs and builds, each only if something has changed since it last did. It needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const INSTALLED = 'node_modules/.eggnog-installed';
const BUILT = 'dist/.built';

function fingerprint(...paths) {
  const hash = createHash('sha256');
  const below = (path) => readdirSync(path, { recursive: true }).map((name) => join(path, name));
  for (const path of paths.flatMap((one) => (statSync(one).isDirectory() ? below(one) : one)).sort()) {
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

function unlessCurrent(stamp, wanted, message, command) {
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  if (command) {
    console.error(message);
    // stdout is kept for the bot's own replies.
    const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
  writeFileSync(stamp, wanted);
}

const dependencies = fingerprint('package-lock.json');
// As npm's own `prepare` step it runs after an install, and must not start another.
const isInstalled = process.env.npm_lifecycle_event === 'prepare' && existsSync('node_modules/typescript');
const install = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global';
unlessCurrent(INSTALLED, dependencies, 'Installing…', isInstalled ? undefined : install);

if (process.argv.includes('--rebuild')) rmSync(BUILT, { force: true });
const sources = fingerprint('src', 'scripts', 'data/docs', 'package-lock.json', 'tsconfig.json');
unlessCurrent(BUILT, sources, 'Building…', `"${process.execPath}" scripts/build.js`);
