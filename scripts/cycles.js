// Fails if the imports in src/, those of types included, go round in a circle.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const cleared = new Set();

function visit(file, trail) {
  if (trail.includes(file)) {
    console.error(`Import cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' → ')}`);
    process.exitCode = 1;
  } else if (!cleared.has(file)) {
    const imports = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
    for (const path of imports.filter((one) => one.startsWith('.')))
      visit(join(dirname(file), path.replace(/\.js$/, '.ts')), [...trail, file]);
    cleared.add(file);
  }
}

for (const name of readdirSync('src', { recursive: true })) if (name.endsWith('.ts')) visit(join('src', name), []);
