import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, runToEnd } from '../support/program.js';

test('types are inferred with no casts, wrong uses do not compile, and the examples do', async () => {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(await runToEnd(process.execPath, [tsc, '-p', 'test/types'], { cwd: ROOT })).toMatchObject({
    code: 0,
    stdout: '',
  });
});

test('the published declarations hold no `any`', () => {
  const dir = join(ROOT, 'dist/types');
  const files = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.d.ts'));
  const code = (name: string) => readFileSync(join(dir, name), 'utf8').replace(/\/\*[^]*?\*\//g, '');
  expect(files).toContain('index.d.ts');
  expect(files.filter((name) => /\bany\b/.test(code(name)))).toEqual([]);
});
