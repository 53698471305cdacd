import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';
import { eggnog } from '../support/program.js';

const DUMP = 'raku,12,2\r\nZoë,3,0\r\n"a, ""b""",1,5\r\n';

function home(config: object = {}) {
  const cwd = folder({ 'eggnog.config.json': JSON.stringify(config) });
  const run = (...args: string[]) => eggnog(args, { cwd });
  return {
    run,
    bot: () => testBot({ plugins: ['points'], config: { stateDir: join(cwd, 'data/state') } }),
    async bring(dump: string | Buffer, ...flags: string[]) {
      writeFileSync(join(cwd, 'karma.csv'), dump);
      return run('import', 'limnoria', 'karma.csv', '--network', 'test', ...flags);
    },
    async points() {
      const rows: string[][] = parse((await run('export', 'points')).stdout, { bom: true, from_line: 2 });
      return Object.fromEntries(rows.map(([, channel, name, , points]) => [`${channel}${name}`, Number(points)]));
    },
  };
}

test('an import keeps votes cast here, never doubles, and follows a newer dump', async () => {
  const { bring, bot, points } = home();
  const before = await bot();
  await before.say('RAKU++');
  expect((await bring(DUMP)).stderr).toContain('Another Eggnog is running');
  await before.stop();
  expect((await bring(DUMP)).stdout).toMatch(
    /^Imported 3 names into test: 3 new, 0 updated, 0 imported before.\nNo network test is configured yet/,
  );
  expect((await bring(DUMP)).stdout).toContain('0 new, 0 updated, 3 imported before');
  const after = await bot();
  await after.say('zoë++');
  expect(await after.run('top')).toEqual(['1. RAKU: 11', '2. Zoë: 4', '3. a, "b": -4']);
  await after.stop();
  const { stdout } = await bring('raku,20,3\r\nZoë,3,0\r\nperl,1,0\r\n');
  expect(stdout).toMatch(/1 new, 1 updated, 1 imported before.\nLeft as they were: 1 name/);
  expect(await points()).toEqual({ RAKU: 18, Zoë: 4, 'a, "b"': -4, perl: 1 });
});

test("different channels' dumps add up, and a mix-up is refused", async () => {
  const { bring, points } = home();
  await bring(DUMP);
  expect((await bring(DUMP, '--channel', '#a')).stderr).toContain('imported already, without --channel');
  expect((await bring('raku,5,0\r\n')).stderr).toContain("If it is another channel's, name that with --channel");
  await bring('raku,5,0\r\n', '--channel', '#b');
  await bring('raku,6,0\r\n', '--channel', '#B');
  expect(await points()).toMatchObject({ raku: 16, Zoë: 3 });
  await bring('raku,1,0\r\n', '--force');
  expect(await points()).toMatchObject({ raku: 7, Zoë: 3 });
});

test('with scope: channel the scores go to the named channel', async () => {
  const { bring, points } = home({ plugins: { points: { scope: 'channel' } } });
  expect((await bring(DUMP)).stderr).toContain("add --channel '#c'");
  for (const channel of ['#A', '#b']) await bring('raku,2,0\r\n', '--channel', channel);
  expect(await points()).toEqual({ '#araku': 2, '#braku': 2 });
});

test('bad rows are named, and nothing changes', async () => {
  const { bring, points } = home();
  const { code, stderr } = await bring(`${DUMP}bob,many,0\r\ncarol,1\r\ndan,1.000,0\r\neve,1,-2\r\n`);
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /line 4: added for "bob".*"many".*\n.*line 5: .*2 fields.*\n.*line 6.*\n.*line 7: subtracted.*\nNothing/,
  );
  expect((await bring(`${DUMP}Total,16,7\r\n`)).stderr).toContain('line 4: this is the total');
  expect((await bring('raku,1,0\nname,added,subtracted\nbob,1,0')).stderr).toContain('line 1: this row is above');
  expect((await bring(DUMP, '--dry-run')).stdout).toContain('Would import 3 names');
  expect((await bring('')).stderr).toContain('has no rows');
  expect(await points()).toEqual({});
});

test("Limnoria's oddities are taken in: a nameless row, and names that are one here", async () => {
  const { bring, points } = home();
  const { stdout } = await bring(
    'bob,2,0\r\n,4,1\r\nbob ,1,0\r\n\x02Bob\x02,1,0\r\n[x],1,0\r\n{x},1,0\r\n__proto__,1,0\r\n',
  );
  expect(stdout).toContain('Skipped 1 row with no name, at line 2.');
  expect(Object.entries(await points())).toEqual([
    ['__proto__', 1],
    ['bob', 4],
    ['[x]', 2],
  ]);
});

test.each([
  ['a header, semicolons and empty rows', '\ufeffName;Added;Subtracted\n\nraku;12,00;2\n;;\nZoë;3;0;\n"a, ""b""";1;5'],
  ['tabs in UTF-16', Buffer.from('\ufeffraku\t12\t2\r\nZoë\t3\t0\r\n"a, ""b"""\t1\t5\r\n', 'utf16le')],
  [
    'a title, and columns moved and added',
    'Karma of #advent\nsaved in March,,\n\nRank,Subtracted,Name,Added,Net\n1,2,raku,12,10\n2,0,Zoë,3\n3,5,"a, ""b""",1,-4',
  ],
  ['Windows-1252', Buffer.from(DUMP, 'latin1')],
])('a dump saved with %s reads the same', async (_, dump) => {
  const { bring, bot } = home();
  await bring(dump);
  expect(await (await bot()).run('top')).toEqual(['1. raku: 10', '2. Zoë: 3', '3. a, "b": -4']);
});

test('names filed under another case mapping are found once the bot has joined', async () => {
  const snapshot = { format: 1, journal: 1, tables: [{ path: ['(core)', 'casemappings'], rows: [['test', 'ascii']] }] };
  const cwd = folder({ 'data/state/state.json': JSON.stringify(snapshot), 'k.csv': '[away],5,0\r\n{away},1,0\r\n' });
  await eggnog(['import', 'limnoria', 'k.csv', '--network', 'test'], { cwd });
  const bot = await testBot({ plugins: ['points'], config: { stateDir: join(cwd, 'data/state') } });
  expect(await bot.run('top')).toEqual(['1. [away]: 6']);
  expect(await bot.run('sum [AWAY]')).toEqual(['Total points: 6']);
});

test('an export has no formula in it, beside a running bot too', async () => {
  const { bring, bot, run } = home();
  await bring('=1+1,1,0\r\n+x,0,2\r\n-x,1,0\r\n@x,1,0\r\n"a;=B1",1,0\r\nZoë,1,0\r\n');
  await (await bot()).say('zoë++ docs');
  expect((await run('export', 'points')).stdout.split('\r\n')).toEqual([
    '\ufeffnetwork,channel,name,category,points',
    "test,,'+x,main,-2",
    "test,,'-x,main,1",
    "test,,'=1+1,main,1",
    "test,,'@x,main,1",
    `test,,"a;'=B1",main,1`,
    'test,,Zoë,main,1',
    'test,,Zoë,docs,1',
    '',
  ]);
  expect((await run('export', 'points', '--network', 'tset')).stderr).toContain('Those known are: test.');
});
