import { fileURLToPath } from 'node:url';

/** The path of a file that comes with Eggnog, such as `data/gifts.txt`. */
export function packageFile(name: string): string {
  // The build puts all code directly in dist/.
  return fileURLToPath(new URL(`../${name}`, import.meta.url));
}
