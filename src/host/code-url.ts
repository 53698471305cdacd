// An added plugin is compiled in memory, and travels to its workers as a URL that holds all its code.

const OPENING = 'data:text/javascript;base64,';

export function urlOfCode(code: string | Uint8Array): string {
  return OPENING + Buffer.from(code).toString('base64');
}

/** Nothing, for the URL of a file. */
export function codeInUrl(url: string): string | undefined {
  return url.startsWith(OPENING) ? Buffer.from(url.slice(OPENING.length), 'base64').toString() : undefined;
}
