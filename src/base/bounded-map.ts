/**
 * A map that forgets its oldest entries once they weigh more than `capacity`. Each entry weighs 1 unless `weigh`
 * says otherwise. Once the map is a quarter full, setting a key makes it the newest.
 */
export class BoundedMap<K, V> {
  readonly #entries = new Map<K, V>();
  readonly #capacity: number;
  readonly #weigh: (value: V) => number;
  // One iterator serves every eviction: a new one would first step over all the entries deleted before.
  #oldest: Iterator<K, undefined> | undefined;
  #weight = 0;
  #setsSinceEviction = 0;

  constructor(capacity: number, weigh: (value: V) => number = () => 1) {
    this.#capacity = capacity;
    this.#weigh = weigh;
  }

  get size(): number {
    return this.#entries.size;
  }

  get(key: K): V | undefined {
    return this.#entries.get(key);
  }

  /** Oldest first. */
  entries(): IterableIterator<[K, V]> {
    return this.#entries.entries();
  }

  set(key: K, value: V): void {
    const old = this.#entries.get(key);
    if (old !== undefined || this.#entries.has(key)) this.#weight -= this.#weigh(old as V);
    // Moving an entry is slow, and the order matters only once the map is filling up.
    if (this.#weight >= this.#capacity / 4) this.#entries.delete(key);
    this.#entries.set(key, value);
    this.#weight += this.#weigh(value);
    // An idle iterator would keep every outgrown version of the map alive.
    if (++this.#setsSinceEviction > 100) this.#oldest = undefined;
    while (this.#weight > this.#capacity && this.#entries.size > 1) {
      this.#oldest ??= this.#entries.keys();
      this.#setsSinceEviction = 0;
      this.delete(this.#oldest.next().value as K);
    }
  }

  delete(key: K): void {
    const value = this.#entries.get(key);
    if (this.#entries.delete(key)) this.#weight -= this.#weigh(value as V);
  }
}
