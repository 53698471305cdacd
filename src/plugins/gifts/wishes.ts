import { fuzzyMatch, UserError, type Caller, type Table } from '../../api.js';
import { parseGiftEntries } from '../../grammar/gift-list.js';
import { clip, quote, withCommas } from '../../base/phrases.js';
import type { Gift } from './report.js';

export const WISH_LIMITS = { wishes: 20, quantity: 1_000_000, listsPerUser: 3, lists: 500 };

export type Wish = Gift<number>;

export interface WishList {
  nick: string;
  /** Who started the list, so that changing nick does not escape the limits. */
  userId: string;
  /** Once someone has wished while logged in, only that account can change the list. */
  account?: string;
  wishes: Wish[];
}

/** The list that the caller may change, or a new one if there is room. */
export function ownList(lists: Table<WishList>, key: string, caller: Caller): WishList {
  const list = lists.get(key) ?? newList(lists, caller);
  checkAccount(list, caller);
  return { ...list, nick: caller.nick, account: list.account ?? caller.account };
}

export function checkAccount(list: WishList, { account, role }: Caller): void {
  if (list.account === undefined || list.account === account || role === 'owner') return;
  throw new UserError(`${list.nick}'s list belongs to a registered account. Log in to change it.`);
}

function newList(lists: Table<WishList>, { nick, userId }: Caller): WishList {
  if (lists.size >= WISH_LIMITS.lists) {
    throw new UserError(
      `I keep at most ${WISH_LIMITS.lists} wish lists here. An owner can clear one with unwish --all --for NICK.`,
    );
  }
  const others = [...lists.entries()].filter(([, list]) => list.userId === userId).map(([, list]) => list.nick);
  if (others.length >= WISH_LIMITS.listsPerUser) {
    throw new UserError(
      `You have lists as ${others.join(', ')}; the limit is ${WISH_LIMITS.listsPerUser} for each user.`,
    );
  }
  return { nick, userId, wishes: [] };
}

/** Adds to the wish for the same item, if there is one, and gives the wish as it now stands. */
export function addWish({ wishes }: WishList, gift: Gift): Wish {
  let wish = wishes.find(({ item }) => item.toLowerCase() === gift.item.toLowerCase());
  if (!wish) wishes.push((wish = { ...gift, quantity: 0 }));
  wish.quantity += Number(gift.quantity);
  if (wishes.length > WISH_LIMITS.wishes) {
    throw new UserError(`A list holds at most ${WISH_LIMITS.wishes} wishes. Make room with unwish.`);
  }
  if (wish.quantity > WISH_LIMITS.quantity) {
    throw new UserError(`That is too many of ${quote(wish.item)}; the limit is ${withCommas(WISH_LIMITS.quantity)}.`);
  }
  return wish;
}

/** The wish that the text means: by its name, with or without a quantity, or by a word that only it has. */
export function findWish({ wishes }: WishList, text: string): Wish {
  const items = wishes.map(({ item }) => item);
  const entries = parseGiftEntries(text);
  if (entries.length > 1) throw new UserError('Name one item at a time, or use --all.');
  const typed = entries[0]?.item ?? text;
  const named = (fuzzyMatch(text, items) ?? fuzzyMatch(typed, items))?.candidate;
  const found = wishes.filter(({ item }) => (named ? item === named : fuzzyMatch(typed, item.split(' '))));
  const wish = found.length === 1 ? found[0] : undefined;
  if (!wish) throw new UserError(`${quote(text)} matches no single wish. The list has ${clip(items.join(', '), 200)}.`);
  return wish;
}
