import { GuessLimit } from '../base/guess-limit.js';
import { isSameSecret } from '../base/same-secret.js';
import type { Served } from '../site/visit.js';
import { plural } from '../base/phrases.js';

const LIMIT = { guesses: 10, seconds: 60 };
const NEEDS_TOKEN = { status: 401, error: 'This page needs web.token, as a bearer token or as the password.' };

/** Guards the operator's pages. */
export class TokenCheck {
  readonly #guesses: GuessLimit;

  constructor(now: () => number) {
    this.#guesses = new GuessLimit(LIMIT, now);
  }

  /** Nothing, if the request may pass. */
  refusalOf(authorization: string | undefined, token: string, visitor: string): Served | undefined {
    const offered = offeredIn(authorization ?? '');
    if (!offered) return NEEDS_TOKEN;
    const retrySeconds = this.#guesses.secondsToWait(visitor);
    if (retrySeconds > 0) {
      return { status: 429, error: `Too many wrong tokens. Wait ${plural(retrySeconds, 'second')}.`, retrySeconds };
    }
    if (isSameSecret(offered, token)) return undefined;
    this.#guesses.countMiss(visitor);
    return NEEDS_TOKEN;
  }
}

function offeredIn(authorization: string): Buffer | undefined {
  const [, scheme, value = ''] = /^(Bearer|Basic) +(\S.*)$/i.exec(authorization) ?? [];
  if (!scheme) return undefined;
  // Node reads the bytes of a header as Latin-1.
  if (scheme.toLowerCase() === 'bearer') return Buffer.from(value, 'latin1');
  const userAndPassword = Buffer.from(value, 'base64');
  return userAndPassword.subarray(userAndPassword.indexOf(':') + 1);
}
