import { expect, test } from 'vitest';
import { parseSubstitution, substituter } from '../../src/grammar/substitution.js';

test.each([
  ['s/a/b/', 'a a', 'b a'],
  ['s/a/b/gig', 'A a', 'b b'],
  ['s/a/b/ sorry', 'a', 'b'],
  ['s/a b/c d', 'a b', 'c d'],
  ['s/a//', 'bab', 'bb'],
  ['s/\\/usr/\\/opt/', '/usr/bin', '/opt/bin'],
  ['s/(\\w+) (\\w+)/\\2 $1/', 'a b', 'b a'],
  ['s/(x)?a/[\\1\\0$&]/', 'a', '[aa]'],
  ["s/it/R&D for $5 $'/", 'it is', "R&D for $5 $' is"],
  ['s/c++/rust/', 'I like c++', 'I like rust'],
  ['s/:(/:)/', 'oh :(', 'oh :)'],
  ['s/\\w+}/x/', '{ab}', '{x'],
  ['s/.\\-/x/', '🎁-', 'x'],
  ['s|/usr|/opt|', '/usr/bin', '/opt/bin'],
  ['s#a#b#g', 'a a', 'b b'],
  ['s,a,b,', 'a', 'b'],
  ['s|a\\|b|c\\|d|', 'b a|b', 'b c|d'],
  ['s/$5/$6/', 'costs $5', 'costs $6'],
  ['s/1+1/2/', 'is 1+1', 'is 2'],
  ['s/f(x)/g(x)/', 'f(x)', 'g(x)'],
  ['s/z/y/', 'a', undefined],
])('%s on %j', (script, line, result) => {
  expect(substituter(parseSubstitution(script)!)(line)).toBe(result);
});

test.each(['s/he went home', 's//x/', 's/he/it/they', 'yes/no/maybe', 's, well, no', 'so/a/b/'])(
  '%j is only chat',
  (line) => {
    expect(parseSubstitution(line)).toBeUndefined();
  },
);
