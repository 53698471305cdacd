import { expect, test } from 'vitest';
import { LongReplies, withText } from '../../src/web/long-replies.js';

const list = (...lines: string[]) => ({ kind: 'list' as const, lines });

test('an id is letters and digits, and new each time', () => {
  const replies = new LongReplies(() => 0);
  const ids = Array.from({ length: 500 }, () => replies.add(list('same')));
  expect(new Set(ids).size).toBe(500);
  expect(ids.filter((id) => !/^[A-Za-z\d]{22}$/.test(id))).toEqual([]);
});

test('a reply loses its colour codes, and expires after a day', () => {
  let now = 0;
  const replies = new LongReplies(() => now);
  const id = replies.add(list('\x02bold\x02', '\x0304red'));
  now = 86_399_999;
  expect(replies.get(id)?.text).toBe('bold\nred');
  now++;
  expect(replies.get(id)).toBeUndefined();
});

test('huge replies push out each other, and not the small ones', () => {
  const replies = new LongReplies(() => 0);
  const small = replies.add(list('small'));
  const huge = Array.from({ length: 5 }, () => replies.add(list('x'.repeat(4_000_000))));
  expect([small, ...huge].map((id) => !!replies.get(id))).toEqual([true, false, false, true, true, true]);
});

test('no piece of a page ends within a character', () => {
  const text = `<${'🎄'.repeat(30_000)}`;
  const pieces = [...withText('<pre><!-- text --></pre>', text)];
  expect(pieces.length).toBeGreaterThan(4);
  expect(pieces.every((piece) => piece.isWellFormed())).toBe(true);
  expect(pieces.join('')).toBe(`<pre>\n&lt;${text.slice(1)}</pre>`);
});
