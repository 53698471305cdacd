import type { Fold } from './casemap.js';

interface Identity {
  /** `nick!user@host`. */
  mask: string;
  account?: string;
}

/** Whether text has the form `account:NAME` or `mask:NICK!USER@HOST`. */
export function isIdentityPattern(text: string): boolean {
  return /^(account:\S+|mask:[^\s!@]+![^\s!@]+@[^\s!@]+)$/.test(text);
}

export function matchesIdentity(pattern: string, { mask, account }: Identity, fold: Fold): boolean {
  const wanted = pattern.slice(pattern.indexOf(':') + 1);
  if (pattern.startsWith('account:')) return account !== undefined && fold(account) === fold(wanted);
  return matchesMask(wanted, mask, fold);
}

/** Whether a mask such as `*!*@host` hits `nick!user@host`. Only `*` and `?` are special. */
export function matchesMask(mask: string, address: string, fold: Fold): boolean {
  return matchesGlob(fold(mask), fold(address));
}

/** `*` and `?`, going back to the last star only, so that no pattern takes exponential time. */
function matchesGlob(pattern: string, text: string): boolean {
  let inPattern = 0;
  let inText = 0;
  let star = -1;
  let starredUpTo = 0;
  while (inText < text.length) {
    if (pattern[inPattern] === '*') {
      star = inPattern++;
      starredUpTo = inText;
    } else if (pattern[inPattern] === '?' || pattern[inPattern] === text[inText]) {
      inPattern++;
      inText++;
    } else if (star >= 0) {
      inPattern = star + 1;
      inText = ++starredUpTo;
    } else return false;
  }
  return /^\**$/.test(pattern.slice(inPattern));
}

export function isChannelName(text: string): boolean {
  return /^[#&+!][^\s,\p{Cc}]{0,199}$/u.test(text);
}

export function isNick(text: string): boolean {
  return /^[\p{L}_[\]\\^{}|`][\p{L}\p{N}_\-[\]\\^{}|`]{0,63}$/u.test(text);
}
