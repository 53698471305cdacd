// Copying 200,000 lines in one go would hold the main thread up, so a large value travels in pieces.
import { deserialize, serialize } from 'node:v8';

const PIECE = { items: 4000, characters: 128 * 1024 };
/** How far the search for long texts and lists goes. What lies beyond travels in one piece. */
const SEARCH = { containers: 200, width: 64 };

type Path = readonly string[];
type Bulk = string | readonly unknown[];
type Container = Record<string, unknown>;

/** The first piece is the value without its long texts and lists. Each later one adds to one of those. */
export function* piecesOf(value: unknown): Generator<Uint8Array, void> {
  const bulks: [Path, Bulk][] = [];
  yield serialize(hollowed(value, [], bulks, new Set()));
  for (const [path, bulk] of bulks) {
    for (const piece of typeof bulk === 'string' ? textPieces(path, bulk) : listPieces(path, bulk)) {
      yield serialize(piece);
    }
  }
}

/** Puts a value together again. */
export class Assembly {
  #root: Container | undefined;

  get value(): unknown {
    return this.#root?.value;
  }

  add(piece: Uint8Array): void {
    if (!this.#root) return void (this.#root = { value: deserialize(piece) });
    const [path, part] = deserialize(piece) as [Path, Bulk];
    let [holder, key] = [this.#root, 'value'];
    for (const step of path) [holder, key] = [holder[key] as Container, step];
    if (typeof part === 'string') holder[key] = (holder[key] as string) + part;
    else (holder[key] as unknown[]).push(...part);
  }
}

/** The value itself where it holds no bulk, so that what its parts share stays shared. */
function hollowed(value: unknown, path: Path, bulks: [Path, Bulk][], seen: Set<unknown>): unknown {
  if (isBulk(value)) {
    bulks.push([path, value]);
    return value.slice(0, 0);
  }
  if (!isNarrow(value) || seen.has(value) || seen.size >= SEARCH.containers) return value;
  seen.add(value);
  let copy: Container | undefined;
  for (const [key, part] of Object.entries(value)) {
    const hollow = hollowed(part, [...path, key], bulks, seen);
    if (Object.is(hollow, part)) continue;
    copy ??= Array.isArray(value) ? (value.slice() as unknown as Container) : { ...value };
    copy[key] = hollow;
  }
  return copy ?? value;
}

/** A list of objects is never cut up, since its items may refer to each other. */
function isBulk(value: unknown): value is Bulk {
  if (typeof value === 'string') return value.length > PIECE.characters;
  if (!Array.isArray(value) || value.length <= SEARCH.width) return false;
  for (let at = 0; at < value.length; at++) if (typeof value[at] === 'object' && value[at] !== null) return false;
  return true;
}

function isNarrow(value: unknown): value is Container {
  if (Array.isArray(value)) return value.length <= SEARCH.width;
  const isPlain = typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
  return isPlain && Object.keys(value).length <= SEARCH.width;
}

function* textPieces(path: Path, text: string): Generator<[Path, Bulk], void> {
  for (let from = 0; from < text.length; from += PIECE.characters) {
    yield [path, text.slice(from, from + PIECE.characters)];
  }
}

function* listPieces(path: Path, list: readonly unknown[]): Generator<[Path, Bulk], void> {
  let [items, characters]: [unknown[], number] = [[], 0];
  for (let at = 0; at < list.length; at++) {
    const item = list[at];
    const length = typeof item === 'string' ? item.length : 0;
    const isLong = length > PIECE.characters;
    items.push(isLong ? '' : item);
    characters += length;
    if (items.length < PIECE.items && characters < PIECE.characters && at < list.length - 1) continue;
    yield [path, items];
    [items, characters] = [[], 0];
    if (isLong) yield* textPieces([...path, String(at)], item as string);
  }
}
