// Usage: npm run bench [-- race growth isolation solvers fuzzy --keep-env].
// It prints Markdown, and needs Linux for the memory figures.
import { cpus, totalmem } from 'node:os';
import { median, printTable, spread, verdict } from './figures.js';
import { fuzzyAccuracy } from './fuzzy.js';
import { growth } from './growth.js';
import { isolation } from './isolation.js';
import { race } from './race.js';
import { solverTimings } from './solvers.js';

const ROUNDS = 7;
const ACCURACY = 97;

async function solvers() {
  const rows = (await solverTimings()).map(({ name, target, samples }) => [
    name,
    spread(samples),
    `< ${target}`,
    verdict(median(samples) < target),
  ]);
  printTable('Solvers', ['command', 'ms', 'target', 'result'], rows);
}

async function fuzzy() {
  const accuracy = await fuzzyAccuracy();
  if (!accuracy) return console.log('\nThe fuzzy token is left out: apt-get install codespell');
  const row = (name, { mean, worst }) => [name, mean, worst, `≥ ${ACCURACY}`, verdict(worst >= ACCURACY)];
  printTable(
    `The fuzzy token, over ${accuracy.draws} draws`,
    ['measure', 'mean, %', 'worst draw, %', 'target', 'result'],
    [row('misspellings corrected', accuracy.corrected), row('other words refused', accuracy.rejected)],
  );
}

const PARTS = { race, growth, isolation, solvers, fuzzy };
const named = process.argv.slice(2).filter((word) => word !== '--keep-env');
const chosen = named.length > 0 ? named : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name)))
  throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}.`);

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}.`,
);
console.log(`Medians of ${ROUNDS} rounds, then the least and the most.`);
for (const name of chosen) await PARTS[name](ROUNDS);
