import { createTestBot } from 'eggnog-bot/testing';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';

const bot = await createTestBot({ plugins: ['maze'] });
afterAll(() => bot.stop());

const STEPS = { N: [0, -1], S: [0, 1], E: [1, 0], W: [-1, 0] };

/** Where a move leads, going only by the drawing, or undefined if a wall is in the way. */
function step(lines, [x, y], move) {
  const wall = {
    N: lines[y][2 * x + 1],
    S: lines[y + 1][2 * x + 1],
    E: lines[y + 1][2 * x + 2],
    W: lines[y + 1][2 * x],
  };
  return wall[move] === ' ' ? [x + STEPS[move][0], y + STEPS[move][1]] : undefined;
}

async function expectPerfectAndSolved(width, height, seed) {
  const lines = await bot.run(`maze ${width} ${height} --seed ${seed} --solve`);
  const moves = lines.pop();
  expect(lines).toHaveLength(height + 1);
  expect(lines[0]).toBe(` ${'_ '.repeat(width)}`);
  expect(lines.slice(1).join('\n')).toMatch(new RegExp(`^(\\|([_ ][| ]){${width - 1}}[_ ]\\|\n?){${height}}$`));
  expect(lines.at(-1)).toMatch(/^\|(_.)+$/);

  // All cells connected, by one passage fewer than there are cells: a tree.
  const reached = new Map([['0,0', [0, 0]]]);
  let openings = 0;
  for (const cell of reached.values()) {
    const others = Object.keys(STEPS)
      .map((move) => step(lines, cell, move))
      .filter(Boolean);
    openings += others.length;
    for (const other of others) reached.set(String(other), other);
  }
  expect(reached.size).toBe(width * height);
  expect(openings / 2).toBe(width * height - 1);

  expect([...moves].reduce((cell, move) => cell && step(lines, cell, move), [0, 0])).toEqual([width - 1, height - 1]);
  expect(moves).not.toMatch(/NS|SN|EW|WE/);
}

test('every maze is perfect, and its solution is the way through', async () => {
  const side = fc.integer({ min: 1, max: 25 });
  await fc.assert(fc.asyncProperty(side, side, fc.bigInt(), expectPerfectAndSolved), { seed: 1, numRuns: 150 });
});

test.each([
  [1, 1],
  [1, 200],
  [200, 1],
  [200, 200],
])('so is one of %i × %i', (width, height) => expectPerfectAndSolved(width, height, 0));

test('a seed always gives the same maze', async () => {
  expect(await bot.run('maze 12 6 --seed 1')).toEqual([
    ' _ _ _ _ _ _ _ _ _ _ _ _ ',
    '| |  _   _ _  |  _  |_  |',
    '|  _|   |   |_|_  | |   |',
    '|_|  _|_| |_    |_| | | |',
    '|  _|  _ _ _| |_ _|_ _| |',
    '|  _ _|  _ _ _|    _ _| |',
    '|_ _ _|_ _ _ _ _|_ _ _ _|',
  ]);
});

test('other seeds, and no seed, give other mazes', async () => {
  const mazes = new Set();
  for (const seed of ['', '', '--seed 0', '--seed 1', '--seed -1', '--seed 4294967297']) {
    mazes.add((await bot.run(`maze ${seed}`)).join('\n'));
  }
  expect(mazes.size).toBe(6);
});

test('the default maze reaches a channel whole, with no nick in front', async () => {
  const lines = await bot.say('!maze --seed 1');
  expect(lines.map((line) => line.trimEnd().length)).toEqual([20, ...Array(10).fill(21)]);
});

test.each([
  ['maze 0 5', /width.*1 to 200/],
  ['maze 5 201', /height.*1 to 200/],
  ['maze 2.5', /width.*"2.5"/],
  ['maze --seed x', /--seed/],
])('refuses %s', (command, message) => expect(bot.run(command)).rejects.toThrow(message));
