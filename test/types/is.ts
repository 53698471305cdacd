type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `is<T>()(value)` compiles only if the value has exactly that type. */
export const is =
  <Wanted>() =>
  <Actual>(value: Actual, ...exactly: Same<Actual, Wanted> extends true ? [] : [never]) => (void exactly, value);
