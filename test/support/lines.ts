const PATIENCE_MS = 30_000;

/** Lines as they arrive. `next` reads on from where it last stopped. */
export class Lines {
  readonly all: string[] = [];
  #read = 0;
  #partial = '';
  #wake = new Set<() => void>();

  feed(text: string): string[] {
    const lines = (this.#partial + text).split(/\r?\n/);
    this.#partial = lines.pop() ?? '';
    for (const line of lines) this.all.push(line);
    for (const wake of this.#wake) wake();
    return lines;
  }

  /** Waits for a line that matches, and gives the unread ones up to and including it. */
  until(pattern: RegExp | string, patience = PATIENCE_MS): Promise<string[]> {
    const matches = (line: string) => (typeof pattern === 'string' ? line.includes(pattern) : pattern.test(line));
    return new Promise((resolve, reject) => {
      const finish = () => {
        clearTimeout(timer);
        this.#wake.delete(look);
      };
      const look = () => {
        const unread = this.all.slice(this.#read);
        const end = unread.findIndex(matches) + 1;
        if (end === 0) return;
        this.#read += end;
        finish();
        resolve(unread.slice(0, end));
      };
      const timer = setTimeout(() => {
        finish();
        reject(new Error(`No line matched ${pattern}. The last were:\n${this.all.slice(-25).join('\n')}`));
      }, patience);
      this.#wake.add(look);
      look();
    });
  }

  async next(pattern: RegExp | string, patience?: number): Promise<string> {
    return (await this.until(pattern, patience)).at(-1) ?? '';
  }

  get text(): string {
    return this.all.join('\n');
  }
}
