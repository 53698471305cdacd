/** A copy of the text. A slice alone would keep all of the huge text that it was cut from alive. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}
