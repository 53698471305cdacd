// `addGlobals` is sent into the sandbox as text, so it may use nothing from outside its own body.
import type { Sketcher } from './sketch.js';

/** All that the sandbox can reach. Text crosses as JSON, since a NUL would end it. */
interface Host {
  /** Takes a line, or the sketches of what to show and their depth, or nothing if those were too large. */
  print(text?: string, depth?: number): void;
  /** Makes the timer of that id due in so many milliseconds, or with none cancels it. */
  schedule(id: number, milliseconds?: number): void;
  atob(text: string): string;
  btoa(text: string): string;
}

/** Gives the code what it would miss most from Node. Returns the function that runs a timer. */
export function addGlobals(host: Host, sketch: Sketcher, linesAsJson: string): (id: number) => void {
  const timers = Object.create(null) as Record<number, () => void>;
  const { parse, stringify } = JSON;
  const began = Date.now();
  let lastId = 0;

  const log = (...values: unknown[]): void => {
    const [first] = values;
    if (values.length === 1 && typeof first === 'string') host.print(stringify(first));
    // %j writes a value to any depth.
    else host.print(sketch(values, typeof first === 'string' && /%[jo]/.test(first) ? 100 : 2, false), 2);
  };
  const dir = (value: unknown, { depth = 2 }: { depth?: number | null } = {}): void => {
    const levels = Math.min(depth ?? 100, 100);
    host.print(sketch([value], levels, false), levels);
  };

  const timer =
    (repeats: boolean) =>
    (callback: (...args: unknown[]) => void, milliseconds?: number, ...args: unknown[]): number => {
      if (typeof callback !== 'function') throw new TypeError('The callback must be a function');
      const [id, delay] = [++lastId, Number(milliseconds) || 0];
      timers[id] = () => {
        if (repeats) host.schedule(id, delay);
        else delete timers[id];
        callback(...args);
      };
      host.schedule(id, delay);
      return id;
    };
  const clear = (id: number): void => host.schedule(Number(id));

  Object.assign(globalThis, {
    lines: parse(linesAsJson) as string[],
    console: { log, info: log, warn: log, error: log, debug: log, table: log, dir },
    setTimeout: timer(false),
    setInterval: timer(true),
    clearTimeout: clear,
    clearInterval: clear,
    queueMicrotask: (callback: () => void) => void Promise.resolve().then(() => callback()),
    performance: { now: () => Date.now() - began },
    atob: (text: unknown) => parse(host.atob(stringify(String(text)))) as string,
    btoa: (text: unknown) => parse(host.btoa(stringify(String(text)))) as string,
  });
  return (id) => timers[id]?.();
}
