import { expect, test } from 'vitest';
import { parseYaml } from '../../src/config/formats.js';

test.each([
  ['prefix: “!”', { prefix: '!' }],
  ['prefix: ‘!’ # a comment', { prefix: '!' }],
  ['“key”: “a: b #c"', { key: 'a: b #c' }],
  ['name: “Santa’s elf”', { name: 'Santa’s elf' }],
  ['channels: [“#a”, "#b", { name: ‘#c’ }]', { channels: ['#a', '#b', { name: '#c' }] }],
  ['channels:\n  - “#a”\n  - name: “012”', { channels: ['#a', { name: '012' }] }],
  ['text: say, “hi”', { text: 'say, “hi”' }],
  ['text: “hi” and “bye”', { text: '“hi” and “bye”' }],
  ['text: "“hi”"', { text: '“hi”' }],
  ['text: |\n  “hi”\nnick: “nog”', { text: '“hi”\n', nick: 'nog' }],
])('only the curly quotes round a whole value are quotes: %j', async (yaml, value) => {
  expect(await parseYaml(yaml)).toEqual(value);
});
