import { existsSync, lstatSync } from 'node:fs';
import { mkdir, rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { packageFile } from '../../base/package-file.js';

/** What a plugin's test and an editor look for. */
const PACKAGES = ['eggnog-bot', '@types/node'];

/** Where `import` would find a package. Unlike `require`, it does not look in the global folders. */
function locate(name: string, dir: string): string | undefined {
  for (let at = dir; ; at = dirname(at)) {
    if (existsSync(join(at, 'node_modules', name, 'package.json'))) return join(at, 'node_modules', name);
    if (at === dirname(at)) return undefined;
  }
}

/** After a global install, nothing is beside the plugin. Links need no network, and follow an upgrade. */
export async function linkPackages(dir: string): Promise<string[]> {
  const home = dirname(packageFile('package.json'));
  // In a checkout, the package finds itself by its name.
  const missing = PACKAGES.filter((name) => dir !== home && !locate(name, dir));
  const [linked, absent]: [string[], string[]] = [[], []];
  for (const name of missing) {
    const [target, link] = [name === 'eggnog-bot' ? home : locate(name, home), join(dir, 'node_modules', name)];
    (target && (await linkTo(target, link)) ? linked : absent).push(name);
  }
  return [
    ...(linked.length > 0 ? [`Linked ${linked.join(' and ')} into node_modules, for the test and your editor.`] : []),
    ...(absent.length > 0 ? [`For the test and your editor, run: npm install --save-dev ${absent.join(' ')}`] : []),
  ];
}

async function linkTo(target: string, link: string): Promise<boolean> {
  try {
    await mkdir(dirname(link), { recursive: true });
    // One that is there leads nowhere, as after a change of Node's version.
    if (lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) await rm(link);
    await symlink(target, link, 'junction');
    return true;
  } catch {
    return false;
  }
}
