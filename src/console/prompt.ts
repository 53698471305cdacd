import { clearLine, cursorTo } from 'node:readline';

/** Keeps what is being typed apart from what comes meanwhile, such as a reminder or a line of the log. */
export class Prompt {
  /** Set while the prompt is showing. */
  redraw: (() => void) | undefined;

  writeAbove(write: () => void): void {
    if (this.redraw) {
      cursorTo(process.stdout, 0);
      clearLine(process.stdout, 0);
    }
    write();
    this.redraw?.();
  }
}
