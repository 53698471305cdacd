import { expect, test } from 'vitest';
import { folder, testBot } from '../support/bot.js';

const plugin = (name: string) => `export default { name: '${name}', commands: { ${name}: { run: () => 'loaded' } } };`;

test("one bot that has finished loading does not end another's compiler", async () => {
  const names = ['aa', 'bb', 'cc', 'dd'];
  const dir = folder(Object.fromEntries(names.map((name) => [`${name}.ts`, plugin(name)])));
  const bots = await Promise.all(
    names.map((_, at) => testBot({ dir, plugins: names.slice(0, at + 1).map((name) => `./${name}.ts`) })),
  );
  for (const [at, bot] of bots.entries()) expect(await bot.run(names[at])).toEqual(['loaded']);
});

test('a comment in an encoding that cannot be told does not stop a plugin', async () => {
  const dir = folder({ 'old.mjs': Buffer.from(`// \xe4\xe0\xfe\n${plugin('old')}`, 'latin1') });
  expect(await (await testBot({ dir, plugins: ['./old.mjs'] })).run('old')).toEqual(['loaded']);
});
