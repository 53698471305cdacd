// A value cannot leave the sandbox. A harmless likeness is built from its sketch, for Node's own `inspect` to show.
import { inspect } from 'node:util';
import type { ObjectSketch, Sketch } from './sketch.js';

const TYPED_ARRAY = /^(?:(?:Big)?(?:Int|Uint)(?:8|16|32|64)|Float(?:16|32|64)|Uint8Clamped)Array$/;

const nothing = (): void => {};
const named = <T extends object>(thing: T, name: unknown): T =>
  Object.defineProperty(thing, 'name', { value: typeof name === 'string' ? name : '' });

/** Makes an object of a kind. `parts` is called once the object can be referred to, if the kind can contain itself. */
type Maker = (parts: () => unknown[], announce: <T extends object>(made: T) => T) => object;

const fromParts =
  (make: (...parts: never[]) => object): Maker =>
  (parts) =>
    make(...(parts() as never[]));

function typedArray(kind: string, length: number, items: unknown[]): object {
  // An older Node has no Float16Array.
  const type = (Reflect.get(globalThis, kind) ?? Float32Array) as Uint8ArrayConstructor;
  const array = new type(length);
  array.set(items as number[]);
  return array;
}

function iterator(kind: 'Map' | 'Set', isKnown: boolean, items: unknown[]): object {
  const shown = (): string => (isKnown ? items.map((item) => onOneLine(item)).join(', ') : '<items unknown>');
  return { [inspect.custom]: () => `[${kind} Iterator] { ${shown()} }` };
}

const MAKERS: Record<string, Maker> = {
  Array: fromParts((length: number) => Object.assign([], { length })),
  // Members past those that are shown only have to be counted.
  Map(parts, announce) {
    const map = announce(new Map<unknown, unknown>());
    const [size, ...items] = parts();
    for (let at = 0; at < items.length; at += 2) map.set(items[at], items[at + 1]);
    for (let filler = 0; map.size < Math.min(Number(size), 2e6); filler++) if (!map.has(filler)) map.set(filler, 0);
    return map;
  },
  Set(parts, announce) {
    const set = announce(new Set<unknown>());
    const [size, ...items] = parts();
    for (const item of items) set.add(item);
    for (let filler = 0; set.size < Math.min(Number(size), 2e6); filler++) set.add(filler);
    return set;
  },
  WeakMap: () => new WeakMap(),
  WeakSet: () => new WeakSet(),
  WeakRef: fromParts((target: object) => new WeakRef(Object(target) as object)),
  Date: fromParts((time: number) => new Date(time)),
  // QuickJS knows patterns that an older Node does not.
  RegExp: fromParts((source: string, flags: string) =>
    Object.defineProperties(/(?:)/, { source: { value: source }, flags: { value: flags } }),
  ),
  ArrayBuffer: fromParts(
    (length: number, ...bytes: number[]) => (typedArray('Uint8Array', length, bytes) as Uint8Array).buffer,
  ),
  Boxed: fromParts((value: unknown) => Object(value) as object),
  Error: fromParts((name: string, message: string) => {
    const stack = [name, message].filter(Boolean).join(': ');
    return named(Object.assign(new Error(message), { stack }), name);
  }),
  Promise: fromParts((state: string, value: Error) => {
    if (state === 'pending') return new Promise(nothing);
    const promise = state === 'rejected' ? Promise.reject(value) : Promise.resolve(value);
    promise.catch(nothing);
    return promise;
  }),
  Arguments: () =>
    (function (): object {
      // eslint-disable-next-line prefer-rest-params -- Nothing else is shown as [Arguments].
      return arguments;
    })(),
  'Map Iterator': fromParts((isKnown: boolean, ...items: unknown[]) => iterator('Map', isKnown, items)),
  'Set Iterator': fromParts((isKnown: boolean, ...items: unknown[]) => iterator('Set', isKnown, items)),
  Function: fromParts((name) => named(() => {}, name)),
  AsyncFunction: fromParts((name) => named(async () => {}, name)),
  GeneratorFunction: fromParts((name) => named(function* () {}, name)),
  AsyncGeneratorFunction: fromParts((name) => named(async function* () {}, name)),
  Class: fromParts((name, parent) => {
    const base = named(class {}, parent);
    return named(parent ? class extends base {} : class {}, name);
  }),
};

function makerOf(kind: string): Maker {
  if (TYPED_ARRAY.test(kind)) return fromParts((length: number, ...items) => typedArray(kind, length, items));
  return (Object.hasOwn(MAKERS, kind) && MAKERS[kind]) || (() => ({}));
}

function giveClass(made: object, { className, tag }: ObjectSketch): void {
  const usual = Object.getPrototypeOf(made) as object;
  if (className === undefined) return void Object.setPrototypeOf(made, null);
  if (className === usual.constructor.name && tag === Reflect.get(made, Symbol.toStringTag)) return;
  const maker = named(function () {}, className);
  maker.prototype = Object.create(usual, {
    constructor: { value: maker },
    [Symbol.toStringTag]: { value: tag },
  }) as object;
  Object.setPrototypeOf(made, maker.prototype as object);
}

function objectFor(sketch: ObjectSketch, ancestors: object[]): object {
  const inside = [...ancestors, {}];
  const announce = <T extends object>(made: T): T => (inside[ancestors.length] = made);
  const made = announce(makerOf(sketch.kind)(() => sketch.parts.map((part) => standInFor(part, inside)), announce));
  giveClass(made, sketch);
  for (const { key, value, hasGetter, hasSetter, isListed } of sketch.properties) {
    const accessors = { get: hasGetter ? nothing : undefined, set: hasSetter ? nothing : undefined };
    const content = hasGetter || hasSetter ? accessors : { value: standInFor(value, inside) };
    Reflect.defineProperty(made, standInFor(key) as string, { ...content, enumerable: isListed });
  }
  return made;
}

/** Node spreads a large value over many short lines, and a channel has room for few. */
export function onOneLine(value: unknown, depth = 2): string {
  return inspect(value, { compact: false, breakLength: Infinity, depth }).replace(/\n */g, ' ');
}

export function standInFor(sketch: Sketch, ancestors: object[] = []): unknown {
  switch (sketch.type) {
    case 'object':
      return objectFor(sketch, ancestors);
    case 'ancestor':
      return ancestors[sketch.depth];
    case 'string':
      return sketch.text.padEnd(sketch.length ?? 0);
    case 'number':
      return Number(sketch.text);
    case 'bigint':
      return BigInt(sketch.text);
    case 'boolean':
      return sketch.text === 'true';
    case 'symbol':
      return Symbol(sketch.text);
    case 'null':
      return null;
    case 'undefined':
      return undefined;
  }
}
