import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import type { CheckedPlugin } from '../contract/contract.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import builtIns from '../plugins/index.js';
import { subcommand } from './subcommand.js';

export default subcommand({
  usage: 'new NAME',
  flags: {},
  words: [1, 1],
  async run(flags, [name = '']) {
    checkName(name);
    const dir = flags.config ? dirname(resolve(flags.config)) : process.cwd();
    const [plugin, test] = [join(dir, 'plugins', `${name}.ts`), join(dir, 'plugins', `${name}.test.mjs`)];
    const existing = [plugin, test].find((path) => existsSync(path));
    if (existing) throw new UserError(`${existing} is there already. Choose another name, or remove it.`);
    await mkdir(dirname(plugin), { recursive: true });
    await writeFile(plugin, pluginText(name));
    await writeFile(test, testText(name));
    if (!existsSync(join(dir, 'tsconfig.json'))) await writeFile(join(dir, 'tsconfig.json'), TSCONFIG);
    process.stdout.write(`Wrote ${relative('.', plugin)} and ${relative('.', test)}.

Add it to your configuration:

plugins:
  ./plugins/${name}.ts: {}

Test it:  node --test ${relative('.', test)}
Try it:   eggnog console --watch
`);
  },
});

function checkName(name: string): void {
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(name) || name.length > 40) {
    throw new UserError(`${quote(name)} will not do. Use up to 40 small letters, digits and dashes, such as dice.`);
  }
  for (const { name: plugin, commands = {} } of builtIns as CheckedPlugin[]) {
    const taken = [plugin, ...Object.entries(commands).flatMap(([command, { aliases = [] }]) => [command, ...aliases])];
    if (taken.includes(name))
      throw new UserError(`The built-in plugin ${plugin} uses the name ${name}. Choose another.`);
  }
}

function pluginText(name: string): string {
  return `import { arg, command, definePlugin, option, table } from 'eggnog-bot';

export default definePlugin({
  name: '${name}',
  summary: 'Greets people, and counts how often',
  options: { greeting: option.string().default('Hello') },
  store: { greeted: table<number>() },
  commands: {
    ${name.includes('-') ? `'${name}'` : name}: command({
      summary: 'Greet someone, or yourself',
      args: { who: arg.word().optional() },
      examples: [{ input: '${name} bob', output: 'Hello, bob! (1)' }],
      run({ who }, { nick, options, store, fold }) {
        const key = fold(who ?? nick);
        const times = (store.greeted.get(key) ?? 0) + 1;
        store.greeted.set(key, times);
        return \`\${options.greeting}, \${who ?? nick}! (\${times})\`;
      },
    }),
  },
});
`;
}

function testText(name: string): string {
  return `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { createTestBot, runExamples } from 'eggnog-bot/testing';

const plugin = fileURLToPath(new URL('./${name}.ts', import.meta.url));

test('the examples hold', () => runExamples(plugin));

test('the count survives a restart', async (t) => {
  const bot = await createTestBot({ plugins: [plugin], options: { [plugin]: { greeting: 'Hi' } } });
  t.after(() => bot.stop());
  await bot.say('!${name}', { nick: 'ann' });
  await bot.restart();
  assert.deepEqual(await bot.say('!${name}', { nick: 'ann' }), ['ann, Hi, ann! (2)']);
});
`;
}

const TSCONFIG = `{
  "compilerOptions": { "strict": true, "noEmit": true, "target": "ES2023", "module": "preserve", "skipLibCheck": true },
  "include": ["plugins"]
}
`;
