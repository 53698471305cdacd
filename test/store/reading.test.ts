import type { Table } from 'eggnog-bot';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';

const dump = {
  name: 'dump',
  commands: {
    dump: { run: (_: unknown, { store }: { store: Table<unknown> }) => JSON.stringify([...store.entries()]) },
  },
};
const PATH = '["dump","default"]';
type Row = [string, unknown];

/** As the bot lays a snapshot out. */
const snapshotOf = (rows: string[]) =>
  `{"format":1,"journal":1,"tables":[\n{"path":${PATH},"rows":[${rows.map((row) => `\n${row}`).join(',')}\n]}\n]}\n`;
const journalOf = (...groups: string[][]) =>
  `{"format":1}\n${groups.map((group) => `[${group.map((row) => `[${PATH},${row.slice(1)}`).join(',')}]\n`).join('')}`;

async function open(snapshot: string, journal = journalOf()): Promise<Row[]> {
  const dir = folder({ 'state.json': snapshot, 'journal-1.jsonl': journal });
  const bot = await testBot({ plugins: [dump], config: { stateDir: dir } });
  return JSON.parse((await bot.run('dump')).join(''));
}

const KEY = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('"', '\\', '],\n', '__proto__', '\u2028', ''));
const rows = fc
  .sample(
    fc.uniqueArray(fc.tuple(KEY, fc.jsonValue({ stringUnit: 'binary' })), {
      minLength: 600,
      maxLength: 600,
      selector: ([key]) => key,
    }),
    { seed: 1225, numRuns: 1 },
  )[0]
  .concat([['longer than one read', 'é😀'.repeat(100_000)]])
  .map((row) => JSON.stringify(row));
const parsed = rows.map((row) => JSON.parse(row));

test.each<[string, string, string?]>([
  ['a snapshot', snapshotOf(rows)],
  ['a snapshot that an editor has laid out anew', JSON.stringify(JSON.parse(snapshotOf(rows)), null, 2)],
  ['a snapshot with a BOM and CRLF', `\ufeff${snapshotOf(rows).replaceAll('\n', '\r\n')}`],
  ['a journal of single changes', snapshotOf([]), journalOf(...rows.map((row) => [row]))],
  ['a journal of one group', snapshotOf(['["to go",1]']), journalOf(['["to go"]', ...rows])],
  ['a journal with CRLF', snapshotOf([]), journalOf(rows).replaceAll('\n', '\r\n')],
])('any keys and values come back from %s', async (_, snapshot, journal) => {
  expect(await open(snapshot, journal)).toEqual(parsed);
});

test.each(['[1,]', '{"a":1,}', '{"a"}', '01', '"\\x"', '"\t"', '[1 2]', 'tru', '{"a":[1}', '1,2', ''])(
  'the damaged value %j is noticed at the start, not when it is next read',
  async (value) => {
    const damaged = ['["a",1]', `["b",${value}]`, '["c",3]'];
    await expect(open(snapshotOf(damaged))).rejects.toThrow('is damaged');
    if (value === '1,2') return;
    await expect(open(snapshotOf([]), journalOf(damaged, ['["d",4]']))).rejects.toThrow('is damaged at line 2');
  },
);
