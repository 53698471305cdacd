import type { Message } from 'irc-framework';

const MAX_OPEN = 100;

/** A server answers in order. Once it has answered a PING, it has said all that it will of the lines before. */
export class Fences {
  #open: { token: string; onPassed: () => void }[] = [];
  #count = 0;

  constructor(private readonly isBouncer: () => boolean) {}

  /** Returns the line to send. A bouncer answers PING itself, so there it is TIME, which only the server can answer. */
  raise(onPassed: () => void): string {
    const token = `eggnog${++this.#count}`;
    this.#open = [...this.#open.slice(-MAX_OPEN), { token, onPassed }];
    return this.isBouncer() ? 'TIME' : `PING :${token}`;
  }

  observe({ command, params }: Message): void {
    let passed = 0;
    if (command === 'PONG') passed = this.#open.findIndex(({ token }) => params.includes(token)) + 1;
    else if (this.isBouncer() && (command === '391' || (command === '421' && params[1] === 'TIME'))) passed = 1;
    for (const { onPassed } of this.#open.splice(0, passed)) onPassed();
  }
}
