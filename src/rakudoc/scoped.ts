/** A map with block scope: what is set inside `within` is undone at its end. */
export class Scoped<T> {
  readonly #values = new Map<string, T | undefined>();
  readonly #shadowed: [string, T | undefined][] = [];

  get(key: string): T | undefined {
    return this.#values.get(key);
  }

  set(key: string, value: T): void {
    this.#shadowed.push([key, this.#values.get(key)]);
    this.#values.set(key, value);
  }

  within<R>(work: () => R): R {
    const start = this.#shadowed.length;
    const result = work();
    for (const [key, value] of this.#shadowed.splice(start).reverse()) this.#values.set(key, value);
    return result;
  }
}
