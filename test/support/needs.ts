import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'vitest';

const PACKAGES: Record<string, string> = { 'systemd-analyze': 'systemd' };

export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.map((dir) => join(dir, name)).find((path) => existsSync(path));
}

/** Whether these programs are installed, for `describe.runIf`. Under CI a missing one fails; elsewhere it is named. */
export function needs(...programs: string[]): boolean {
  const missing = programs.filter((name) => !findProgram(name)).map((name) => PACKAGES[name] ?? name);
  if (missing.length === 0) return true;
  const advice = `Some tests need: sudo apt-get install ${missing.join(' ')}`;
  if (process.env.CI === 'true') {
    test('the Debian packages are installed', () => {
      throw new Error(advice);
    });
  } else process.stderr.write(`Skipped. ${advice}\n`);
  return false;
}
