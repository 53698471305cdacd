import type { HookEvents, ListEntry, Room } from '../../../api.js';
import { perChannelState, roomOf, type Channel } from '../channel.js';
import type { Ctx, Entry } from '../store.js';
import { dialectOf, entryKey, kindOf, modesOf, type Dialect } from './dialect.js';

/** The entries that are stored, but whose mode the server has not shown yet. */
export const unconfirmed = perChannelState(() => new Map<string, Entry>());
/** Whether the store has followed the server's lists since they were last read. */
export const following = perChannelState(() => ({ isInStep: false }));

export function entriesOf(channel: Channel): Entry[] {
  return Array.from(channel.entries.entries(), ([, entry]) => entry);
}

/** Keeps the store in step with the modes that anyone sets. */
export function followModes(channel: Channel, room: Room, { changes }: HookEvents['mode'], ctx: Ctx): void {
  const [dialect, awaited] = [dialectOf(room), unconfirmed(channel)];
  const unasked: { mode: string; mask: string }[] = [];
  for (const { mode: change, target: mask } of changes) {
    const mode = change.slice(1);
    if (mask === undefined || !modesOf(dialect).includes(mode)) continue;
    const key = entryKey(mode, mask, dialect);
    if (change.startsWith('-')) {
      if (!awaited.has(key)) channel.entries.delete(key);
    } else if (ctx.speaker === 'self' && awaited.has(key)) awaited.delete(key);
    // A server sets its side's entries again when a netsplit heals.
    else if (!(isServer(ctx.nick) && channel.entries.has(key))) {
      channel.entries.set(key, setByHand(mode, { mask, by: ctx.nick, at: ctx.now() }, dialect));
      if (ctx.speaker === 'self') unasked.push({ mode, mask });
    }
  }
  const [echo] = unasked;
  if (echo && unasked.length === 1) adoptRewritten(channel, echo, dialect);
}

/** Reads the server's lists, and lets them overrule the store: it may have missed changes while the bot was away. */
export async function readLists(channel: Channel): Promise<void> {
  const room = roomOf(channel);
  const dialect = dialectOf(room);
  await Promise.all(modesOf(dialect).map((mode) => readList(channel, room, mode, dialect)));
  following(channel).isInStep = true;
}

async function readList(channel: Channel, room: Room, mode: string, dialect: Dialect): Promise<void> {
  const { entries } = channel;
  const awaited = new Set(unconfirmed(channel).keys());
  const before = new Map(entries.entries());
  const listed = new Map((await room.list(mode)).map((one) => [entryKey(mode, one.mask, dialect), one]));
  for (const key of new Set([...before.keys(), ...listed.keys()])) {
    const [stored, real] = [entries.get(key), listed.get(key)];
    // What changed while the list was on its way is newer than the list.
    const isNewer = awaited.has(key) || JSON.stringify(stored) !== JSON.stringify(before.get(key));
    if (isNewer || !key.startsWith(`${mode} `)) continue;
    if (!real) entries.delete(key);
    else if (!stored || !isSameSetting(stored, real, dialect)) entries.set(key, setByHand(mode, real, dialect));
  }
}

/** A netsplit or a server's restart puts the server's name on an entry. */
function isSameSetting({ setter }: Entry, { by }: ListEntry, { fold }: Dialect): boolean {
  return by === undefined || isServer(nickIn(by)) || fold(nickIn(by)) === fold(setter);
}

/** A server may shorten or tidy a mask. Its version is the one that has to be lifted. */
function adoptRewritten(channel: Channel, { mode, mask }: { mode: string; mask: string }, dialect: Dialect): void {
  const [oldest] = [...unconfirmed(channel)].filter(([, entry]) => entry.mode === mode);
  if (!oldest) return;
  const [key, entry] = oldest;
  unconfirmed(channel).delete(key);
  channel.entries.delete(key);
  channel.entries.set(entryKey(mode, mask, dialect), Object.assign(entry, { mask }));
}

function setByHand(mode: string, { mask, by = '', at }: ListEntry, dialect: Dialect): Entry {
  return { kind: kindOf(mode, mask, dialect), mode, mask, by: nickIn(by), setter: nickIn(by), at };
}

function nickIn(address: string): string {
  return address.replace(/!.*/, '');
}

function isServer(name: string): boolean {
  return name === '' || name.includes('.');
}
