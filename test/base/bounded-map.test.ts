import { BoundedMap } from 'eggnog-bot';
import fc from 'fast-check';
import { expect, test } from 'vitest';

test('it never weighs more than its capacity, and keeps what was set last', () => {
  const writes = fc.array(fc.tuple(fc.nat(60), fc.integer({ min: 1, max: 5 })), {
    minLength: 1,
    maxLength: 400,
    size: 'max',
  });
  const check = (all: [number, number][]) => {
    const map = new BoundedMap<number, number>(40, (weight) => weight);
    for (const [key, weight] of all) {
      map.set(key, weight);
      expect(map.get(key)).toBe(weight);
      expect([...map.entries()].reduce((sum, [, one]) => sum + one, 0)).toBeLessThanOrEqual(40);
    }
  };
  fc.assert(fc.property(writes, check), { seed: 1225, numRuns: 50 });
});

test('a key that keeps being set outlasts any number of others', () => {
  const map = new BoundedMap<string, number>(10);
  for (let at = 0; at < 1000; at++) {
    if (at % 5 === 0) map.set('regular', (map.get('regular') ?? 0) + 1);
    map.set(`guest${at}`, 1);
  }
  expect([map.get('regular'), map.size, map.get('guest990')]).toEqual([200, 10, undefined]);
});
