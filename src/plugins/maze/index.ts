import { arg, block, command, definePlugin } from '../../api.js';
import { DEFAULT_SIDE, drawMaze, generateMaze, MAX_SIDE, randomSeed, solveMaze } from './maze.js';
import { jobs, pages } from './page.js';

const side = arg.integer({ min: 1, max: MAX_SIDE }).default(DEFAULT_SIDE);

export default definePlugin({
  name: 'maze',
  summary: 'Mazes, and the way through them',
  jobs,
  pages,
  commands: {
    maze: command({
      summary: 'Draw a maze with one path between any two cells; --solve adds the moves from top left to bottom right',
      args: { width: side, height: side, seed: arg.bigint().optional().named(), solve: arg.flag() },
      examples: [{ input: 'maze 8 4 --seed 24' }, { input: 'maze 3 1 --solve', output: [' _ _ _ ', '|_ _ _|', 'EE'] }],
      isolated: true,
      run({ width, height, seed, solve }) {
        const maze = generateMaze(width, height, seed ?? randomSeed());
        return block(solve ? [...drawMaze(maze), solveMaze(maze)] : drawMaze(maze));
      },
    }),
  },
});
