import type { Clock } from '../base/clock.js';
import type { Rules } from '../rules/rule-book.js';
import type { Speaker } from './network.js';

/** The turn that asked. */
interface Asker {
  resume(speaker: Speaker, rules: Rules): Promise<void>;
}

/** One question that waits for its answer. */
export interface Question {
  readonly answer: Promise<string | undefined>;
  readonly isOpen: boolean;
  /** With no text, it goes unanswered. */
  close(text?: string): void;
  readonly asker: Asker;
}

/** The questions that plugins have asked, at most one for each person in each place. */
export class Questions {
  readonly #open = new Map<string, Question>();

  constructor(private readonly clock: Clock) {}

  get isEmpty(): boolean {
    return this.#open.size === 0;
  }

  /** It goes unanswered when time runs out, or a newer question takes its place. */
  open(conversation: string, seconds: number, asker: Asker): Question {
    this.in(conversation)?.close();
    let resolve: (text: string | undefined) => void;
    const cancel = this.clock.after(seconds * 1000, () => question.close());
    const question = {
      answer: new Promise<string | undefined>((settle) => (resolve = settle)),
      isOpen: true,
      asker,
      close: (text?: string): void => {
        if (question.isOpen) this.#open.delete(conversation);
        question.isOpen = false;
        cancel();
        resolve(text);
      },
    };
    this.#open.set(conversation, question);
    return question;
  }

  in(conversation: string): Question | undefined {
    return this.#open.get(conversation);
  }

  closeAll(): void {
    for (const question of this.#open.values()) question.close();
  }
}
