import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forAll, range, solve, useSolvers } from './support.js';

useSolvers();

const lists = fc.array(fc.integer({ min: -6, max: 12 }), { minLength: 1, maxLength: 14 });
const sorted = (list: number[]) => list.toSorted((a, b) => a - b);

test.each([
  ['ranges 3 1 2 2', '1-3'],
  ['ranges -3 -2 -1 5 6', '-3--1,5,6'],
  ['ranges 9007199254740993 9007199254740992 9007199254740994', '9007199254740992-9007199254740994'],
  ['runs 9223372036854775808 -1 9223372036854775807', '([-1], [9223372036854775807, 9223372036854775808])'],
  ['emptyarray 9007199254740993 9007199254740992', '3'],
  ['uniquesum 9007199254740993 9007199254740992', '18014398509481985'],
  ['seniors ("7868190130M6022", "5303914400F5911")', '1'],
  ['slice 3...1 zero one two three', 'three two one'],
  ['slice "0 .. 1, 1" a b c', 'a b b'],
  ['slice b,constructor a b b constructor', '1 3'],
  ['pathsum "1 | 2 3 | 4 * 5 6"', '26'],
  ['pathsum -5', '-5'],
  ['depth 1 1 | 1 --all', '0 1'],
  ['sexy 3 | runs | uniquesum', '53'],
  ['seq 1 .. 6 | groups 3 | minmax | ranges', '2-5'],
  ['sexy 3 | collinear', '3'],
  ['seq 10 ... 1 | slice 0,9', '10 1'],
  ['factorial 4 | zeroes', '4'],
])('%s', async (command, result) => expect(await solve(command)).toBe(result));

test.each([
  ['ranges 1,2,x', '"x"'],
  ['emptyarray 4 1 4', 'distinct'],
  ['seniors 7868190130M7522 9273338290F4010x', '"9273338290F4010x"'],
  ['slice 2 a b', '"2"'],
  ['slice -1 a b', '"-1"'],
  ['slice 0..99999999999999 a b', '"2"'],
  ['slice z a b', '"z"'],
  ['depth 9 1 | 2 3', '"9"'],
])('%s is refused', (command, reason) => expect(solve(command)).rejects.toThrow(reason));

test('runs and ranges hold each value once, in the longest runs', () =>
  forAll(lists, async (list) => {
    const starts = sorted([...new Set(list)]).filter((value) => !list.includes(value - 1));
    const endOf = (value: number): number => (list.includes(value + 1) ? endOf(value + 1) : value);
    const runs = starts.map((start) => range(start, endOf(start)));
    expect(await solve(`runs ${list}`)).toBe(`(${runs.map((run) => `[${run.join(', ')}]`).join(', ')})`);
    expect(await solve(`ranges ${list}`)).toBe(
      `${runs.map((run) => (run.length > 2 ? `${run[0]}-${run.at(-1)}` : run))}`,
    );
  }));

test('uniquesum and minmax agree with their definitions', () =>
  forAll(lists, async (list) => {
    const once = list.filter((value) => list.indexOf(value) === list.lastIndexOf(value));
    expect(await solve(`uniquesum ${list}`)).toBe(String(once.reduce((a, b) => a + b, 0)));
    const between = list.filter((value) => value > Math.min(...list) && value < Math.max(...list));
    expect(await solve(`minmax ${list}`)).toBe(between.length > 0 ? `(${between.join(', ')})` : '-1');
  }));

test('emptyarray agrees with taking the steps', () =>
  forAll(fc.uniqueArray(fc.integer(), { minLength: 1, maxLength: 20 }), async (list) => {
    let steps = 0;
    for (const queue = [...list]; queue.length > 0; steps++) {
      const first = queue.shift();
      if (first > Math.min(...queue)) queue.push(first);
    }
    expect(await solve('emptyarray', list.map(String))).toBe(String(steps));
    expect((await solve(`emptyarray ${list} --steps`)).split('\n')).toHaveLength(steps);
  }));

test('groups agrees with taking one group at a time', () => {
  const cases = fc.tuple(fc.integer({ min: 1, max: 4 }), lists, fc.array(fc.nat(9), { maxLength: 4 }));
  return forAll(
    cases,
    async ([size, starts, extra]) => {
      const list = [...extra, ...starts.flatMap((start) => range(start, start + size - 1))];
      const left = sorted(list);
      const groups = [];
      while (left.length > 0) {
        const group = range(left[0], left[0] + size - 1);
        if (!group.every((value) => left.includes(value))) break;
        for (const value of group) left.splice(left.indexOf(value), 1);
        groups.push(`(${group})`);
      }
      expect(await solve(`groups ${size} ${list}`)).toBe(left.length > 0 ? '-1' : groups.join(', '));
    },
    400,
  );
});

test('pathsum and depth agree with walking every path', () => {
  type Node = { value: number; children: (Node | null)[] };
  const { node } = fc.letrec<{ node: Node }>((tie) => {
    const child = fc.option(tie('node'), { maxDepth: 5, freq: 3, depthIdentifier: 'tree' });
    return { node: fc.record({ value: fc.nat(5), children: fc.tuple(child, child) }) };
  });
  const pathsOf = ({ value, children }: Node): number[][] => {
    const below = children.filter(Boolean).flatMap(pathsOf);
    return below.length > 0 ? below.map((path) => [value, ...path]) : [[value]];
  };
  return forAll(node, async (root) => {
    const rows = [];
    for (let row = [root]; row.some(Boolean); row = row.flatMap((one) => one?.children ?? [])) {
      rows.push(row.map((one) => one?.value ?? '*'));
    }
    const typed = rows.map((row) => row.join(' ').replace(/( \*)+$/, ''));
    const values = pathsOf(root).flat();
    expect(await solve('pathsum', typed)).toBe(String(values.reduce((a, b) => a + b)));
    const depths = rows.flatMap((row, depth) => row.filter((value) => value === values.at(-1)).map(() => depth));
    expect(await solve(`depth --all ${values.at(-1)} ${typed.join(' | ')}`)).toBe(depths.join(' '));
  });
});
