/** How much a worker may still hold after a job, such as a word list. One that holds more is not used again. */
export const LEFTOVER_MB = 32;

/** What the bot tells a worker: the pieces of an order, and then to fill it. */
export type Instruction = { type: 'piece'; bytes: Uint8Array } | { type: 'go' };

/** What a worker tells the bot. */
export type Report =
  | { type: 'started' }
  /** Of the result. */
  | { type: 'piece'; bytes: Uint8Array }
  | { type: 'finished'; refusal: string | undefined; isSpent: boolean }
  | { type: 'failed'; stack: string }
  /** Of the whole process. */
  | { type: 'size'; megabytes: number }
  | { type: 'memory' };
