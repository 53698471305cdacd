import { expect, test } from 'vitest';
import { folder } from '../support/bot.js';
import { eggnog } from '../support/program.js';

const PLUGIN = `
import { action, format, notice } from 'eggnog-bot';
export default {
  name: 'host',
  commands: {
    shout: { run: () => format.bold('loud') + ' and ' + format.color('red', '1 red') },
    wave: { run: () => action('waves') },
    psst: { run: () => notice('psst') },
    drink: { run: async (_, ctx) => 'One ' + (await ctx.ask('Which?')) + '.' },
    retitle: { run: ({ text }, ctx) => ctx.room().setTopic(text) },
    resign: { run: (_, ctx) => ctx.room().setMode('-o', ctx.room().self.nick) },
    dry: { run: (_, ctx) => String(ctx.isDryRun) },
  },
  on: { topic: ({ text }, ctx) => void ctx.say('Heard ' + text, { network: ctx.network, channel: ctx.channel }) },
};`;
const withPlugin = () => folder({ 'eggnog.config.yaml': 'plugins: { ./host.mjs: {} }', 'host.mjs': PLUGIN });

test('the console has a channel to act on, answers questions, and ends at exit', async () => {
  const input = [
    'shout',
    'wave',
    'psst',
    'drink',
    'tea',
    'dry',
    'retitle Snow',
    'resign',
    'retitle Rain',
    '!Exit',
    'wave',
  ];
  const { code, stdout } = await eggnog(['console'], { cwd: withPlugin(), input: input.join('\n') });
  expect(stdout.trimEnd().split('\n')).toEqual([
    'loud and 1 red',
    '* eggnog waves',
    '-eggnog- psst',
    'Which?',
    'One tea.',
    'false',
    '-- TOPIC (console) Snow',
    'Heard Snow',
    '-- MODE (console) -o eggnog',
    '-- TOPIC (console) Rain',
    'I am not an operator of (console).',
  ]);
  expect(code).toBe(0);
});

test('eval is a dry run, waits for no answer, and pipes no formatting codes', async () => {
  const { stdout } = await eggnog(['eval', '--json'], { cwd: withPlugin(), input: 'dry\nshout\ndrink' });
  const results = stdout.trimEnd().split('\n');
  expect(results.map((line) => JSON.parse(line).lines)).toEqual([
    ['true'],
    ['loud and 1 red'],
    ['Which?', 'One undefined.'],
  ]);
});
