// Perfect mazes: making, solving and drawing them. Pure, so the same seed gives the same maze wherever it is drawn.

export const DEFAULT_SIDE = 10;
export const MAX_SIDE = 200;

/** Cells are numbered row by row from the top left. Each list holds 1 for a cell that is open on that side. */
export interface Maze {
  width: number;
  height: number;
  openEast: Uint8Array;
  openSouth: Uint8Array;
}

export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 32);
}

/** Digs a random walk, backing up from each dead end, until it has entered every cell once. */
export function generateMaze(width: number, height: number, seed: bigint | number): Maze {
  const cells = width * height;
  const maze = { width, height, openEast: new Uint8Array(cells), openSouth: new Uint8Array(cells) };
  const randomBelow = seededRandom(seed);
  const entered = new Uint8Array(cells);
  const trail = [randomBelow(cells)];
  for (let cell = trail.at(-1); cell !== undefined; cell = trail.at(-1)) {
    entered[cell] = 1;
    const ways = neighbours(maze, cell).filter((other) => !entered[other]);
    const next = ways[randomBelow(ways.length)];
    if (next === undefined) {
      trail.pop();
    } else {
      passages(maze, cell, next)[Math.min(cell, next)] = 1;
      trail.push(next);
    }
  }
  return maze;
}

/** The moves from the top left to the bottom right, such as `EESWS`. */
export function solveMaze(maze: Maze): string {
  const exit = maze.width * maze.height - 1;
  const towardsExit = new Map([[exit, exit]]);
  // A Map's iterator also visits what is added on the way, which makes this a breadth-first search.
  for (const cell of towardsExit.keys()) {
    for (const other of neighbours(maze, cell)) {
      if (!towardsExit.has(other) && passages(maze, cell, other)[Math.min(cell, other)]) towardsExit.set(other, cell);
    }
  }
  let moves = '';
  for (let cell = 0; cell !== exit;) {
    const next = towardsExit.get(cell) ?? exit;
    moves += Math.abs(next - cell) === maze.width ? (next > cell ? 'S' : 'N') : next > cell ? 'E' : 'W';
    cell = next;
  }
  return moves;
}

/** The maze in `_` and `|`, two characters a cell. */
export function drawMaze({ width, height, openEast, openSouth }: Maze): string[] {
  const rows = Array.from({ length: height }, (_, y) => {
    let row = '|';
    for (let cell = y * width; cell < (y + 1) * width; cell++)
      row += (openSouth[cell] ? ' ' : '_') + (openEast[cell] ? ' ' : '|');
    return row;
  });
  return [` ${'_ '.repeat(width)}`, ...rows];
}

function neighbours({ width, height }: Maze, cell: number): number[] {
  const found = [];
  if (cell >= width) found.push(cell - width);
  if (cell % width > 0) found.push(cell - 1);
  if (cell % width < width - 1) found.push(cell + 1);
  if (cell < width * (height - 1)) found.push(cell + width);
  return found;
}

/** The list that says, under the lower of their numbers, whether two neighbours are joined. */
function passages(maze: Maze, a: number, b: number): Uint8Array {
  return Math.abs(a - b) === maze.width ? maze.openSouth : maze.openEast;
}

/** A counter passed through an integer hash. Every digit of the seed counts, however long it is. */
function seededRandom(seed: bigint | number): (bound: number) => number {
  let state = [...String(seed)].reduce((hash, digit) => mix(hash + digit.charCodeAt(0)), 0);
  return (bound) => Math.floor((mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32) * bound);
}

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}
