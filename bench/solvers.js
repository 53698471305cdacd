import { createTestBot } from 'eggnog-bot/testing';

const WARM_UP_RUNS = 2;
const RUNS = 9;

/** The same pseudo-random integers below `bound` on every run. */
function randomIntegers(count, bound) {
  let state = 1;
  return Array.from({ length: count }, () => (state = (state * 48_271) % 2_147_483_647) % bound);
}

function distinctValues(count) {
  return randomIntegers(count, Infinity).map(String);
}

function points(count, bound) {
  const values = randomIntegers(2 * count, bound);
  return Array.from({ length: count }, (_, at) => `(${values[2 * at]},${values[2 * at + 1]})`);
}

function grid(side) {
  const letters = 'eeeeettttaaaooiinnsshhrrddllcumwfgypbvk';
  const cells = randomIntegers(side * side, letters.length).map((at) => letters[at]);
  return Array.from({ length: side }, (_, row) => cells.slice(row * side, (row + 1) * side).join(' '));
}

/** Each solver's time from command to whole result, on a warm worker. Targets and samples are in milliseconds. */
export async function solverTimings() {
  const cases = [
    { command: 'primesum 1000 --upto', target: 20 },
    { command: 'primesum 1000000000000000000', target: 50 },
    { command: 'primesum 999999999999999999', target: 50 },
    // Its two primes are unusually far from the ends.
    { command: 'primesum 906030579562279642', target: 50 },
    { command: 'wordsearch', on: '20 × 20', input: grid(20), target: 100 },
    ...['emptyarray', 'ranges'].flatMap((command) => [
      { command, on: '100,000 values', input: distinctValues(100_000), target: 300 },
      { command, on: '200,000 values (the limit)', input: distinctValues(200_000), target: 900 },
    ]),
    { command: 'collinear', on: '1,000 points', input: points(1000, 10_000), target: 1000 },
    { command: 'collinear', on: '1,000 far points', input: points(1000, Infinity), target: 1000 },
  ];
  const bot = await createTestBot({ plugins: ['solvers'] });
  try {
    const rows = [];
    for (const { command, on, input, target } of cases) {
      const samples = [];
      for (let run = 0; run < WARM_UP_RUNS + RUNS; run++) {
        const began = performance.now();
        await bot.run(command, { input });
        samples.push(performance.now() - began);
      }
      rows.push({ name: on ? `${command}, ${on}` : command, target, samples: samples.slice(WARM_UP_RUNS) });
    }
    return rows;
  } finally {
    await bot.stop();
  }
}
