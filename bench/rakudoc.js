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
const tenfold = texts.map((text) => `${text}\n`.repeat(10));

function milliseconds(documents, to) {
  const start = performance.now();
  for (const text of documents) render(text, { to });
  return performance.now() - start;
}

const megabytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0) / 1e6;
console.log(`${texts.length} documents, ${megabytes.toFixed(1)} MB`);
for (const to of ['html', 'markdown', 'text']) {
  const once = milliseconds(texts, to);
  const tenTimes = milliseconds(tenfold, to);
  const ratio = (tenTimes / once).toFixed(1);
  console.log(`${to.padEnd(8)}  all: ${once.toFixed(0)} ms  ten times the text: ${tenTimes.toFixed(0)} ms (${ratio}×)`);
}
