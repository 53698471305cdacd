export function pluginText(name: string): string {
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

export function testText(name: string): string {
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

export const TSCONFIG = `{
  "compilerOptions": {
    "strict": true,
    "noEmit": true,
    "target": "ES2023",
    "module": "preserve",
    "types": ["node"],
    "skipLibCheck": true
  },
  "include": ["plugins"]
}
`;
