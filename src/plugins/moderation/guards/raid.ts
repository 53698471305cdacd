import { keyOf, perChannelState, type Channel, type Someone } from '../channel.js';
import { record } from '../record.js';
import { findConduct, type Case } from './conduct.js';

const RAID = { offenders: 10, withinMs: 30_000 };
const NEWCOMER_MS = 2 * 60_000;

/** The latest case of each of the latest few offenders, oldest first. */
const latestOf = perChannelState(() => new Map<string, Case & { at: number }>());

/** Where this offence makes it a raid, it gives the cases of the raiders who came before it was known to be one. */
export function noteCase(one: Case, channel: Channel): Case[] {
  const [latest, wasRaid, person] = [latestOf(channel), isRaid(channel), keyOf(one.offender)];
  latest.delete(person);
  latest.set(person, { ...one, at: channel.plugin.now() });
  for (const key of latest.keys()) if (latest.size > RAID.offenders) latest.delete(key);
  if (wasRaid || !isRaid(channel)) return [];
  record(channel, 'this looks like a raid, so newcomers get no warning', 'warn');
  return [...latest.values()].filter(({ offender }) => cameWithRaid(offender, channel));
}

export function isRaid(channel: Channel): boolean {
  const latest = latestOf(channel);
  const [oldest] = latest.values();
  return latest.size >= RAID.offenders && channel.plugin.now() - (oldest?.at ?? -Infinity) < RAID.withinMs;
}

/** Only newcomers are taken for raiders, or a raid would turn a regular's slip into a ban. */
export function cameWithRaid(someone: Someone, channel: Channel): boolean {
  const joinedAt = findConduct(someone, channel)?.joinedAt ?? -Infinity;
  return isRaid(channel) && channel.plugin.now() - joinedAt < NEWCOMER_MS;
}
