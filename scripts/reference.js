// Makes docs/commands.md from the declarations. `npm run docs` writes it, and a test compares it.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import builtIns, { offUntilConfigured } from '../dist/built-ins.js';
import { createTestBot } from '../dist/testing.js';

const ROLES = { user: '', op: ' For operators and owners.', owner: ' For owners.' };

const cell = (text) => text.replaceAll('|', '\\|').replaceAll('<', '&lt;');
const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``).replaceAll('|', '\\|');

function row({ usage, summary, aliases, role, limits, examples: [example] }) {
  const also = aliases.length > 0 ? ` Also ${aliases.map(code).join(', ')}.` : '';
  const shown = typeof example?.output === 'string' && example.output.length <= 60 && !example.given && !example.before;
  const sample = example ? code(example.input) + (shown ? ` → ${code(example.output)}` : '') : '';
  return `| ${code(usage)} | ${cell(summary)}.${also}${ROLES[role]} | ${cell(limits.join('; '))} | ${sample} |`;
}

function section({ name, summary, commands }) {
  const off = name in offUntilConfigured ? ' It is off until it is configured.' : '';
  const table = ['| command | does | limits | example |', '| --- | --- | --- | --- |', ...commands.map(row)];
  return [`## ${name}`, `${summary}.${off}`, ...(commands.length > 0 ? [table.join('\n')] : [])].join('\n\n');
}

export async function reference() {
  const bot = await createTestBot({
    plugins: [...builtIns.map(({ name }) => name), ...Object.keys(offUntilConfigured)],
  });
  const sections = bot.info.plugins().map(section);
  await bot.stop();
  const intro =
    'Made from the declarations by `npm run docs`. [Talking to the bot](chatting.md) explains how commands are typed.';
  return `${['# Commands', intro, ...sections].join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync('docs/commands.md', await reference());
