import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from '../support/bot.js';
import { eggnog, ROOT, runToEnd } from '../support/program.js';

const YAML = 'eggnog.config.yaml';
const ENTRY = './plugins/dice.ts';

test('in an empty folder the test runs, the plugin is on, and init keeps it', async () => {
  const cwd = folder();
  expect((await eggnog(['new', 'my-dice'], { cwd })).stdout).toContain(`Switched it on in ${YAML}.`);
  expect((await eggnog(['new', 'echo'], { cwd })).stdout).toContain('The built-in one is still basics:echo.');
  const { stdout } = await eggnog(['init', '--server', 'irc.example.org', '--owner', 'olga'], { cwd });
  expect(stdout).toContain('/msg eggnog status');
  expect((await eggnog(['eval', '--json'], { cwd, input: 'my-dice bob\necho ann' })).stdout).toBe(
    '{"ok":true,"lines":["Hello, bob! (1)"]}\n{"ok":true,"lines":["Hello, ann! (1)"]}\n',
  );
  const tested = await runToEnd(process.execPath, ['--test', '--test-reporter=tap', 'plugins/my-dice.test.mjs'], {
    cwd,
  });
  expect(tested.stdout).toContain('# pass 2');
  expect(JSON.parse(readFileSync(join(cwd, 'tsconfig.json'), 'utf8')).compilerOptions.types).toEqual(['node']);
  expect(readFileSync(join(cwd, 'node_modules/@types/node/package.json'), 'utf8')).toContain('"@types/node"');
});

test("cli.md's sample prints what its comments say", async () => {
  const cwd = folder();
  const [opening] = readFileSync(`${ROOT}docs/cli.md`, 'utf8').split('\n## ');
  const sample = [...opening.matchAll(/^eggnog (\w+) '?(.+?)'?(?: # (.*))?$/gm)];
  expect(sample).toHaveLength(3);
  for (const [, name, word, output = ''] of sample)
    expect(await eggnog([name, word], { cwd })).toMatchObject({ code: 0, stdout: expect.stringContaining(output) });
});

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

test('the configuration gains one entry, and loses nothing', async () => {
  const cases: [file: string, before: string | Buffer, after: string | Buffer][] = [
    [YAML, 'nick: ${UNSET} # mine', `nick: \${UNSET} # mine\nplugins:\n  ${ENTRY}: {}\n`],
    [YAML, 'plugins: # mine\n# off\n    maze: false\n', `plugins: # mine\n    ${ENTRY}: {}\n# off\n    maze: false\n`],
    [YAML, utf16('plugins: {}\r\nnick: a\r\n'), utf16(`plugins:\r\n  ${ENTRY}: {}\r\nnick: a\r\n`)],
    [YAML, '# plugins: {\nplugins: { maze: false }', `# plugins: {\nplugins: { "${ENTRY}": {}, maze: false }`],
    ['config/eggnog.yaml', '', `plugins:\n  .${ENTRY}: {}\n`],
    ['.eggnogrc', '{\n  // mine\n  "plugins": {}\n}', `{\n  // mine\n  "plugins": {\n    "${ENTRY}": {}\n  }\n}`],
    ['eggnog.config.mjs', 'export default { plugins: {} };', `export default { plugins: { "${ENTRY}": {},} };`],
    ['eggnog.config.mjs', 'export default { plugins };', 'export default { plugins };'],
    [YAML, 'nick: [', 'nick: ['],
  ];
  await Promise.all(
    cases.map(async ([file, before, after]) => {
      const cwd = folder({ [file]: before });
      const { stdout } = await eggnog(['new', 'dice'], { cwd });
      expect(readFileSync(join(cwd, file), 'latin1')).toBe(Buffer.from(after).toString('latin1'));
      expect(stdout).toContain(before === after ? `yourself: "${ENTRY}": {}` : 'Switched it on');
    }),
  );
});
