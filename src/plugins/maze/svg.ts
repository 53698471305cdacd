import { generateMaze, solveMaze, type Maze } from './maze.js';

const MOVES: Record<string, string> = { N: 'v-', E: 'h', S: 'v', W: 'h-' };

/** A maze as SVG path data, in which a cell is 1 wide. */
export interface Outline {
  walls: string;
  solution: string;
  moves: number;
}

export function outlineMaze(width: number, height: number, seed: bigint): Outline {
  const maze = generateMaze(width, height, seed);
  const moves = solveMaze(maze);
  const solution = moves.replace(/(.)\1*/g, (run, move: string) => `${MOVES[move]}${run.length}`);
  return { walls: wallsOf(maze), solution: `M.5 .5${solution}`, moves: moves.length };
}

function wallsOf({ width, height, openEast, openSouth }: Maze): string {
  let path = `M0 0h${width}M0 0v${height}`;
  for (let y = 0; y < height; y++) {
    for (const [x, length] of runsOf(width, (x) => !openSouth[y * width + x])) path += `M${x} ${y + 1}h${length}`;
  }
  for (let x = 0; x < width; x++) {
    for (const [y, length] of runsOf(height, (y) => !openEast[y * width + x])) path += `M${x + 1} ${y}v${length}`;
  }
  return path;
}

/** Walls in a row become one stroke. */
function* runsOf(count: number, isWall: (at: number) => boolean): Generator<[start: number, length: number]> {
  for (let at = 0, start = 0; at <= count; at++) {
    if (at < count && isWall(at)) continue;
    if (at > start) yield [start, at - start];
    start = at + 1;
  }
}
