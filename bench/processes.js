// What Linux knows of a running contender.
import { readdirSync, readFileSync } from 'node:fs';

/** Nothing, for a process that has just ended. */
function procFile(path) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

export const megabytesOf = (pid) => Number(/VmRSS:\s*(\d+)/.exec(procFile(`${pid}/status`))?.[1] ?? 0) / 1024;

/** How long its main thread has run. Unlike the time on the clock, this does not grow when the machine is busy. */
export const mainThreadMs = (pid) => Number(procFile(`${pid}/schedstat`).split(' ')[0]) / 1e6;

/** The process and all below it. */
export function treeOf(pid) {
  const parentOf = (other) => Number(procFile(`${other}/stat`).split(') ').at(-1).split(' ')[1]);
  const all = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((other) => [Number(other), parentOf(other)]);
  const tree = [pid];
  for (const member of tree) tree.push(...all.filter(([, parent]) => parent === member).map(([child]) => child));
  return tree;
}

export const treeMegabytesOf = (pid) => treeOf(pid).reduce((sum, member) => sum + megabytesOf(member), 0);

export function killTree(pid) {
  for (const member of treeOf(pid)) {
    try {
      process.kill(member, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
  }
}
