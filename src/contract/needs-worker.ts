let isTrying = false;
let hasGivenUp = false;

/**
 * Ends a small job's try on the main thread, so that it starts again in a worker. Call it just before anything that
 * waits, imports or allocates much. In a worker it does nothing.
 */
export function needsWorker(): void {
  if (!isTrying) return;
  hasGivenUp = true;
  throw new Error('This needs a worker.');
}

/** The result of a try, or nothing if it called `needsWorker`, even where it caught what that threw. */
export function unlessItNeedsWorker<T>(attempt: () => T): T | undefined {
  [isTrying, hasGivenUp] = [true, false];
  try {
    const result = attempt();
    return hasGivenUp ? undefined : result;
  } catch (error) {
    if (hasGivenUp) return undefined;
    throw error;
  } finally {
    isTrying = false;
  }
}
