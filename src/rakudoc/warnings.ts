import { withCommas } from '../base/phrases.js';
import { LIMITS } from './limits.js';

export interface Place {
  file: string;
  line: number;
}

export interface Warning extends Place {
  message: string;
}

/** Reports a mistake on a line of the file in hand. */
export type Warn = (line: number, message: string) => void;

/** `guide.rakudoc:12: unknown alias "NAME"`. */
export function formatWarning({ file, line, message }: Warning): string {
  return `${file}:${line}: ${message}`;
}

/** The warnings of one document: each once, and not without end. */
export class Warnings {
  readonly #byText = new Map<string, Warning>();

  add({ file, line }: Place, message: string): void {
    if (this.#byText.size > LIMITS.warnings) return;
    const isFull = this.#byText.size === LIMITS.warnings;
    const last = `more than ${withCommas(LIMITS.warnings)} warnings; the rest are left out`;
    const warning = { file, line, message: isFull ? last : message };
    this.#byText.set(formatWarning(warning), warning);
  }

  /** By file, then by line. */
  list(): Warning[] {
    return [...this.#byText.values()].sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
  }
}
