export const LIMITS = {
  codeCharacters: 10_000,
  seconds: 2,
  megabytes: 64,
  /** Some 5,000 calls of a small function. With twice this, the worker's own stack runs out first. */
  stackKilobytes: 1024,
  outputLines: 20_000,
  outputCharacters: 1_000_000,
} as const;
