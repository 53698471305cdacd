// `createSketcher` is sent into the sandbox as text, so it may use nothing from outside its own body.

/** As much of a value as will be shown, as JSON. */
export type Sketch = Primitive | ObjectSketch | { type: 'ancestor'; depth: number };

interface Primitive {
  type: 'string' | 'number' | 'bigint' | 'boolean' | 'symbol' | 'undefined' | 'null';
  text: string;
  /** Of a string before it was cut. */
  length?: number;
}

export interface ObjectSketch {
  type: 'object';
  /** The built-in class that it is made from, such as `Map`. */
  kind: string;
  /** Absent where it has no prototype. */
  className?: string;
  tag?: string;
  /** What its kind is made from, such as a date's time, or a set's size and its first members. */
  parts: Sketch[];
  properties: { key: Sketch; value: Sketch; hasGetter: boolean; hasSetter: boolean; isListed: boolean }[];
}

/** Gives the JSON of a sketch of each value, or nothing if they are too large. With `isLast` it may drain iterators. */
export type Sketcher = (values: unknown[], maxDepth: number, isLast: boolean) => string | undefined;

export function createSketcher(stateOf: (promise: unknown) => unknown[], maxCharacters: number): Sketcher {
  // One more than Node shows, so that it knows of the rest.
  const [MAX_ITEMS, MAX_STRING, MAX_VALUES] = [101, 10_001, 30_000];
  const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);
  const first = (items: Iterable<unknown>): unknown[] => {
    const some: unknown[] = [];
    for (const item of items) if (some.push(item) === MAX_ITEMS) break;
    return some;
  };

  /** Each throws for a value of another kind. */
  const READERS: Record<string, (value: never) => unknown[]> = {
    Map: (map: Map<unknown, unknown>) => [map.size, ...first(Map.prototype.entries.call(map)).flat()],
    Set: (set: Set<unknown>) => [set.size, ...first(Set.prototype.values.call(set))],
    WeakMap: (map) => [WeakMap.prototype.has.call(map, {})],
    WeakSet: (set) => [WeakSet.prototype.has.call(set, {})],
    WeakRef: (ref) => [WeakRef.prototype.deref.call(ref) as unknown],
    Date: (date) => [Date.prototype.getTime.call(date)],
    RegExp: (pattern: RegExp) => [Reflect.get(RegExp.prototype, 'source', pattern), pattern.flags],
    ArrayBuffer: (buffer) => [
      Reflect.get(ArrayBuffer.prototype, 'byteLength', buffer),
      ...first(new Uint8Array(buffer)),
    ],
    Promise: stateOf,
  };

  function kindOf(value: object, isLast: boolean): [kind: string, ...parts: unknown[]] {
    const tag = tagOf(value);
    if (Array.isArray(value)) return ['Array', value.length];
    if (typeof value === 'function') {
      const isClass = /^class\b/.test(Function.prototype.toString.call(value));
      return [isClass ? 'Class' : tag, value.name, (Object.getPrototypeOf(value) as typeof value | null)?.name];
    }
    if (ArrayBuffer.isView(value) && 'length' in value) return [tag, value.length, ...first(value as Uint8Array)];
    if (tag === 'Error') return [tag, String((value as Error).name), String((value as Error).message)];
    if (/^(Map|Set) Iterator$/.test(tag)) return [tag, isLast, ...(isLast ? first(value as Iterable<unknown>) : [])];
    try {
      if (/^(Number|String|Boolean|BigInt|Symbol)$/.test(tag)) return ['Boxed', value.valueOf()];
      return Object.hasOwn(READERS, tag)
        ? [tag, ...(READERS[tag]?.(value as never) ?? [])]
        : [tag === 'Arguments' ? tag : 'Object'];
    } catch {
      return ['Object'];
    }
  }

  function classNameOf(value: object): string | undefined {
    for (let at: object | null = value; at; at = Object.getPrototypeOf(at) as object | null) {
      const maker: unknown = Object.getOwnPropertyDescriptor(at, 'constructor')?.value;
      if (typeof maker === 'function' && maker.name && value instanceof maker) return String(maker.name);
    }
    return Object.getPrototypeOf(value) ? 'Object' : undefined;
  }

  function keysOf(value: object, kind: string): (string | symbol)[] {
    if (ArrayBuffer.isView(value) || kind === 'Boxed') return [];
    if (!Array.isArray(value)) return Reflect.ownKeys(value);
    // The keys of a long array would not fit in memory.
    const start = value.length > 10_000 ? Object.keys(value.slice(0, MAX_ITEMS)) : [];
    if (start.length === MAX_ITEMS) return start;
    return Reflect.ownKeys(value).filter((key, at) => at < MAX_ITEMS || !/^\d/.test(String(key)));
  }

  return (values, maxDepth, isLast) => {
    let [count, characters] = [0, 0];
    const ancestors: object[] = [];

    function sketch(value: unknown): Sketch {
      if (++count > MAX_VALUES || characters > maxCharacters || value === null) return { type: 'null', text: '' };
      if (typeof value === 'object' || typeof value === 'function') return sketchObject(value);
      const type = typeof value as Primitive['type'];
      const whole = typeof value === 'symbol' ? (value.description ?? '') : `${value as string}`;
      const text = type === 'string' ? whole.slice(0, ancestors.length > 0 ? MAX_STRING : maxCharacters) : whole;
      characters += text.length;
      return { type, text: Object.is(value, -0) ? '-0' : text, length: whole.length };
    }

    function sketchObject(value: object): Sketch {
      if (ancestors.includes(value)) return { type: 'ancestor', depth: ancestors.indexOf(value) };
      const [kind, ...parts] = kindOf(value, isLast);
      // Past the depth, it only matters what a thing is and whether it is empty.
      const isTooDeep = ancestors.push(value) > maxDepth + 1;
      const inner = (one: unknown): Sketch => sketch(isTooDeep && Object(one) === one ? null : one);
      const properties: ObjectSketch['properties'] = [];
      for (const key of keysOf(value, kind)) {
        const own = Object.getOwnPropertyDescriptor(value, key);
        const isListed = own?.enumerable === true;
        if (!own || !(isListed || (kind === 'Error' && (key === 'cause' || key === 'errors')))) continue;
        const [hasGetter, hasSetter] = [typeof own.get === 'function', typeof own.set === 'function'];
        properties.push({ key: sketch(key), value: inner(own.value), hasGetter, hasSetter, isListed });
        if (isTooDeep || count > MAX_VALUES) break;
      }
      const isTagListed = Object.prototype.propertyIsEnumerable.call(value, Symbol.toStringTag);
      const tag: unknown = isTagListed || Reflect.get(value, Symbol.toStringTag);
      const names = { className: classNameOf(value), tag: typeof tag === 'string' ? tag : undefined };
      const made: Sketch = { type: 'object', kind, ...names, parts: parts.map(inner), properties };
      ancestors.pop();
      return made;
    }

    const sketches = Array.from(values, sketch);
    return count > MAX_VALUES || characters > maxCharacters ? undefined : JSON.stringify(sketches);
  };
}
