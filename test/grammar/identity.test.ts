import { expect, test } from 'vitest';
import { parseRelayed } from '../../src/grammar/address.js';
import { serverFold } from '../../src/grammar/casemap.js';
import { matchesMask } from '../../src/grammar/identity.js';

test.each([
  ['*@10.0.0.1', 'ann!~a@10.0.0.1', 'ann!a@10.0.0.15'],
  ['an*@*', 'ANNA!a@h', 'jan!a@h'],
  ['ann!?a@*', 'ann!~a@h', 'ann!a@h'],
  ['ann!a?*@*', 'ann!ab@h', 'ann!a@h'],
  ['ann[m]!*@*', 'ann{m}!a@h', 'annm!a@h'],
  ['*!*@a.b', 'ann!*@a.b', 'ann!a@axb'],
])('the mask %s hits %s and not %s', (mask, hit, missed) => {
  expect([hit, missed].map((address) => matchesMask(mask, address, serverFold('rfc1459')))).toEqual([true, false]);
});

test.each([
  ['<erin> !echo hi', 'erin'],
  ['[discord] <erin> !echo hi', 'erin'],
  ['[slack/general]<@erin> !echo hi', 'erin'],
  ['(matrix) [ops] <erin>: !echo hi', 'erin'],
  ['<Erin Oak> !echo hi', 'Erin_Oak'],
  ['<e\u200br\u2060i\ufeffn\u034f> !echo hi', 'erin'],
  ['<\u200b> !echo hi', undefined],
  ['erin said <bob> !echo hi', undefined],
])('%s is from %s', (line, nick) => {
  expect(parseRelayed(line)).toEqual(nick && { nick, text: '!echo hi' });
});
