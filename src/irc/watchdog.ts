import { SIGN_OF_LIFE } from './fences.js';
import type { Session } from './session.js';
import type { LineSocket } from './socket.js';

/** Asks a quiet server for a sign of life, and gives up on one that shows none, or never lets the bot in. */
export function watchSilence(
  link: { readonly session: Session; readonly isCutOff: boolean },
  socket: LineSocket,
  timeoutMs: number,
): NodeJS.Timeout {
  let outSince = performance.now();
  let askedAt = 0;
  return setInterval(() => {
    const now = performance.now();
    if (!link.session.isReady && !link.isCutOff) {
      if (now - outSince > timeoutMs) socket.drop('The server did not welcome the bot in time');
      return;
    }
    outSince = now;
    if (askedAt > socket.heardAt) {
      if (now - askedAt > timeoutMs / 2) socket.drop('The server has gone silent');
    } else if (now - socket.heardAt > timeoutMs / 2) {
      askedAt = now;
      link.session.queue.jump(`PING :${SIGN_OF_LIFE}`);
    }
  }, timeoutMs / 20);
}
