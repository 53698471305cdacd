import { existsSync } from 'node:fs';
import { arg, command, definePlugin, fuzzyMatch, option, table, UserError } from '../../api.js';
import { MAX_ENTRIES, parseGiftEntries, parseGiftLists, type GiftEntry } from '../../grammar/gift-list.js';
import { plural, quote, withCommas } from '../../base/phrases.js';
import { readCatalogue } from './catalogue.js';
import { correct, corrections, showGift, showList, totals, type Gift } from './report.js';
import { addWish, checkAccount, findWish, ownList, WISH_LIMITS, type WishList } from './wishes.js';

export default definePlugin({
  name: 'gifts',
  summary: 'Gift lists and wishes, with the spelling put right',
  options: { catalogue: option.path().check(existsSync, 'must be a file that exists').optional() },
  store: { lists: table<WishList>() },
  jobs: {
    async correct(entries: GiftEntry[], path: string | undefined): Promise<Gift[]> {
      const catalogue = await readCatalogue(path);
      return entries.map((entry) => correct(entry, catalogue));
    },
  },
  commands: {
    fuzzy: command({
      summary: 'Pick the candidate that a misspelt text most likely means',
      args: { text: arg.word({ max: 100 }), candidate: arg.lines({ max: 50_000 }) },
      examples: [
        { input: 'fuzzy Norht North South', output: 'North' },
        { input: 'fuzzy "TEDY BAERS" "teddy bear" "toy car"', output: 'teddy bear' },
        { input: 'fuzzy East North South', output: 'no match' },
      ],
      isolated: true,
      run: ({ text, candidate }) => fuzzyMatch(text, candidate)?.candidate ?? 'no match',
    }),

    gifts: command({
      summary: 'Tidy a list of who wants what, correcting each item by the catalogue',
      args: { total: arg.flag(), explain: arg.flag(), list: arg.text({ max: 1_500_000 }) },
      limit: `${withCommas(MAX_ENTRIES)} entries`,
      // Ten thousand different misspellings take a few seconds.
      budget: { seconds: 10 },
      examples: [
        {
          input: 'gifts Ann - 2 batts - kyte; Bob - 3 fancee dols',
          output: ['Ann: 2 × bat, 1 × kite', 'Bob: 3 × fancy doll'],
        },
        { input: 'gifts --total Ann - 2 batts - kite; Bob - 3 bats', output: ['5 × bat', '1 × kite'] },
      ],
      isolated: true,
      async run({ total, explain, list }, ctx) {
        const lists = parseGiftLists(list);
        const catalogue = await readCatalogue(ctx.options.catalogue);
        const corrected = (entries: GiftEntry[]): Gift[] => entries.map((entry) => correct(entry, catalogue));
        const all = lists.flatMap(({ entries }) => entries);
        const lines = total
          ? totals(corrected(all)).map(showGift)
          : lists.map(({ name, entries }) => showList(name, corrected(entries)));
        return explain ? [...lines, ...corrections(all, catalogue)] : lines;
      },
    }),

    wish: command({
      summary: 'Add to your wish list',
      args: { item: arg.text({ max: 400 }).map(parseGiftEntries) },
      usage: '[quantity] <item>',
      limit: `${plural(WISH_LIMITS.wishes, 'wish', 'wishes')} for each person`,
      examples: [{ input: 'wish 2 tedy baers', output: 'On your list: 2 × teddy bear' }],
      async run({ item }, ctx) {
        const gifts = await ctx.jobs.correct(item, ctx.options.catalogue);
        const [lists, key] = [ctx.store.lists.within(ctx.network), ctx.fold(ctx.nick)];
        const list = ownList(lists, key, ctx);
        const added = new Set(gifts.map((gift) => addWish(list, gift)));
        lists.set(key, list);
        return showList('On your list', [...added]);
      },
    }),

    unwish: command({
      summary: 'Take an item, or --all, off your wish list; an owner can do so --for someone else',
      args: { all: arg.flag(), for: arg.word().optional().named(), item: arg.text({ max: 400 }).optional() },
      usage: '[--all] [--for NICK] <item>',
      examples: [{ before: ['wish 2 kites'], input: 'unwish kyte', output: 'Off the list: 2 × kite' }],
      run({ all, for: nick, item }, ctx) {
        if (nick !== undefined && ctx.role !== 'owner')
          throw new UserError("Only an owner can change someone else's list.");
        if (all === (item !== undefined)) throw new UserError('Name one item, or use --all.');
        const [lists, key] = [ctx.store.lists.within(ctx.network), ctx.fold(nick ?? ctx.nick)];
        const list = lists.get(key);
        if (!list) throw new UserError(nick ? `${quote(nick)} has no wishes.` : 'You have no wishes.');
        checkAccount(list, ctx);
        const gone = item === undefined ? list.wishes : [findWish(list, item)];
        const wishes = list.wishes.filter((wish) => !gone.includes(wish));
        if (wishes.length > 0) lists.set(key, { ...list, wishes });
        else lists.delete(key);
        return showList('Off the list', gone);
      },
    }),

    wishes: command({
      summary: "Show someone's wish list, or everyone's in the form that gifts reads",
      args: { nick: arg.word().optional() },
      examples: [
        { before: ['wish 2 kites', 'wish sled'], input: 'wishes | gifts --total', output: ['2 × kite', '1 × sled'] },
      ],
      run({ nick }, ctx) {
        const lists = ctx.store.lists.within(ctx.network);
        if (nick !== undefined) {
          const list = lists.get(ctx.fold(nick));
          return list ? showList(list.nick, list.wishes) : `${nick} has no wishes.`;
        }
        if (lists.size === 0) return 'Nobody has wished for anything yet.';
        return [...lists.entries()]
          .sort(([a], [b]) => (a < b ? -1 : 1))
          .map(([, list]) => showList(list.nick, list.wishes));
      },
    }),
  },
});
