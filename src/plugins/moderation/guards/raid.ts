import { keyOf, perChannelState, type Channel, type Someone } from '../channel.js';
import { record } from '../record.js';
import { findConduct } from './conduct.js';

const RAID = { offenders: 10, withinMs: 30_000 };
const NEWCOMER_MS = 2 * 60_000;

/** The latest few offenders, with when each last offended, oldest first. */
const latestOf = perChannelState(() => new Map<string, number>());

export function noteOffender(someone: Someone, channel: Channel): void {
  const [latest, wasRaid] = [latestOf(channel), isRaid(channel)];
  latest.delete(keyOf(someone));
  latest.set(keyOf(someone), channel.plugin.now());
  for (const key of latest.keys()) if (latest.size > RAID.offenders) latest.delete(key);
  if (!wasRaid && isRaid(channel)) record(channel, 'this looks like a raid, so newcomers get no warning', 'warn');
}

export function isRaid(channel: Channel): boolean {
  const latest = latestOf(channel);
  const [oldest = -Infinity] = latest.values();
  return latest.size >= RAID.offenders && channel.plugin.now() - oldest < RAID.withinMs;
}

/** Only newcomers are taken for raiders, or a raid would turn a regular's slip into a ban. */
export function cameWithRaid(someone: Someone, channel: Channel): boolean {
  const joinedAt = findConduct(someone, channel)?.joinedAt ?? -Infinity;
  return isRaid(channel) && channel.plugin.now() - joinedAt < NEWCOMER_MS;
}
