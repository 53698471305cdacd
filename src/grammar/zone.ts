// A "wall time" is what a zone's clocks show, held as the milliseconds at which clocks in UTC show the same.

export const DAY_MS = 86_400_000;

const formats = new Map<string, Intl.DateTimeFormat>();

/** Whether this names a time zone, as `Europe/Oslo` does. */
export function isZone(zone: string): boolean {
  try {
    offsetAt(0, zone);
    return true;
  } catch {
    return false;
  }
}

export function wallTime(instant: number, zone: string): number {
  return instant + offsetAt(instant, zone);
}

/**
 * When the zone's clocks show this time: twice if they are put back over it, earliest first.
 * A time that they skip counts as if they had not yet moved, so 02:30 becomes 03:30.
 */
export function instantsOf(wall: number, zone: string): [number, ...number[]] {
  const [before, after] = [wall - offsetAt(wall - DAY_MS, zone), wall - offsetAt(wall + DAY_MS, zone)];
  const [first = before, ...rest] = [...new Set([before, after])].filter((one) => wallTime(one, zone) === wall);
  return [first, ...rest];
}

/** `Mon 2025-12-01 17:00 Europe/Oslo`. */
export function describeInstant(instant: number, zone: string): string {
  const wall = new Date(wallTime(instant, zone));
  return `${wall.toUTCString().slice(0, 3)} ${wall.toISOString().slice(0, 16).replace('T', ' ')} ${zone}`;
}

function offsetAt(instant: number, zone: string): number {
  // The default zone does without Intl, whose first use loads megabytes.
  if (zone === 'UTC') return 0;
  const format = formats.get(zone) ?? new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  formats.set(zone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
