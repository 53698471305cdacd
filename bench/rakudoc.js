// Times the RakuDoc renderers on a folder of documents: as they are, then with each repeated ten times.
// Usage: node bench/rakudoc.js FOLDER
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { render } from 'eggnog-bot/rakudoc';

const [folder] = process.argv.slice(2);
if (!folder) {
  console.error('usage: node bench/rakudoc.js FOLDER');
  process.exit(1);
}

const texts = readdirSync(folder, { recursive: true })
  .filter((file) => file.endsWith('.rakudoc'))
  .map((file) => readFileSync(join(folder, file), 'utf8'));

function milliseconds(documents, to) {
  const start = performance.now();
  for (const text of documents) render(text, { to });
  return performance.now() - start;
}

const megabytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0) / 1e6;
console.log(`${texts.length} documents, ${megabytes.toFixed(1)} MB`);
for (const to of ['html', 'markdown', 'text']) {
  const first = milliseconds(texts, to);
  // The two sizes take turns, so that a busy moment on the machine slows both.
  let [once, tenTimes] = [0, 0];
  for (const text of texts) {
    once += milliseconds(Array(10).fill(text), to) / 10;
    tenTimes += milliseconds([Array(10).fill(text).join('\n')], to);
  }
  const times = `first run ${first.toFixed(0)} ms, warm ${once.toFixed(0)} ms, ten times the text ${tenTimes.toFixed(0)} ms`;
  console.log(`${to}: ${times} (${(tenTimes / once).toFixed(1)}×)`);
}
