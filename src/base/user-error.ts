const BRAND = Symbol.for('eggnog.UserError');

/** An error whose message is meant for the user: one line that says what was wrong. */
export class UserError extends Error {
  override name = 'UserError';
  /** @internal */
  readonly [BRAND] = true;

  /**
   * A plugin may bring its own copy of this package, so the brand decides, not the prototype.
   * @internal
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== UserError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}
