/** `0.42 ms`, `85 ms`, `1.25 s`, `3.5 min`: three digits at most. */
export function span(milliseconds: number): string {
  const [size, unit] =
    milliseconds >= 7_200_000
      ? [3_600_000, 'h']
      : milliseconds >= 600_000
        ? [60_000, 'min']
        : milliseconds >= 999.5
          ? [1000, 's']
          : [1, 'ms'];
  return `${Number(Number((milliseconds / size).toFixed(2)).toPrecision(3))} ${unit}`;
}

/** `2025-12-01` and `12:00:00.000`, in UTC. */
export function dayAndTime(time: number): [day: string, time: string] {
  const [day = '', rest = ''] = new Date(time).toISOString().split('T');
  return [day, rest.slice(0, -1)];
}

/** The shortest axis of four round steps that holds this much time. */
export function axisFor(milliseconds: number): number {
  const least = Math.max(milliseconds, 0.4) / 4;
  const power = 10 ** Math.floor(Math.log10(least));
  return 4 * power * ([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8].find((step) => step * power >= least) ?? 10);
}

/** A share as an SVG length, which follows the width of the window. */
export function percent(share: number): string {
  return `${Number((100 * share).toFixed(2))}%`;
}
