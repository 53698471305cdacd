import type { Message } from 'irc-framework';
import { BoundedMap } from '../base/bounded-map.js';
import { isError, mayRefuse } from './refusals.js';
import type { Line, Terms } from './send-queue.js';
import type { SessionView } from './session-view.js';

const PATIENCE_MS = 30_000;
// Most answers come by themselves. A fence costs as much as a line, so one is raised only for those that have not.
const FENCE_AFTER_MS = { usual: 400, labelled: 5000 };

/** A line whose answer matters. */
export interface Question {
  line: string;
  /** The channels and nicks that a refusal of it would name. */
  subjects: readonly string[];
  /** `part` or `last` for a line that answers it. */
  hear?(message: Message): 'part' | 'last' | undefined;
  /** It has several parts, so one refusal is not the end of the answer. */
  isCompound?: boolean;
  /** How long the answer may come after the fence, since another server gives it. */
  graceMs?: number;
  /** How long to wait for the answer before raising a fence. */
  fenceAfterMs?: number;
}

export interface Answer {
  /** `silent` means that the server has read the line, and has no more to say. `lost` means that nobody knows. */
  end: 'answered' | 'silent' | 'lost';
  refusals: Message[];
}

interface Open {
  question: Question;
  label: string | undefined;
  refusals: Message[];
  fenceAt: number;
  isFenced: boolean;
  timer: NodeJS.Timeout;
  resolve(answer: Answer): void;
}

/** Matches what the server says to what the bot asked: by label where that is offered, else by subject and order. */
export class Answers {
  readonly #open = new Set<Open>();
  /** The label that each open batch answers. */
  readonly #batches = new BoundedMap<string, string>(1000);
  #labels = 0;
  #fenceTimer: NodeJS.Timeout | undefined;
  /** Until when the last fence is waited for. */
  #fenceOutUntil = 0;

  constructor(private readonly session: SessionView) {}

  /** Queues a question that is worded when its turn comes. With none by then, the answer is `silent`. */
  ask(asker: string, word: () => Question | undefined, terms?: Terms): Promise<Answer> {
    return this.askAll(asker, [word], terms).then(([answer]) => answer ?? { end: 'lost', refusals: [] });
  }

  /** Queues all the questions or none. Resolves to no answers if they were not all sent. */
  async askAll(asker: string, words: readonly (() => Question | undefined)[], terms?: Terms): Promise<Answer[]> {
    const answers: Promise<Answer>[] = [];
    const lines = words.map((word): Line => () => {
      const question = word();
      let line: string | undefined;
      answers.push(
        new Promise((resolve) => {
          if (question) line = this.#expect(question, resolve);
          else resolve({ end: 'silent', refusals: [] });
        }),
      );
      return line;
    });
    return (await this.session.queue.add(asker, lines, terms)) ? Promise.all(answers) : [];
  }

  observe(message: Message): void {
    if (this.#open.size === 0) return;
    const { command, params, tags } = message;
    const [sign, batch] = [params[0]?.charAt(0), params[0]?.slice(1) ?? ''];
    const label = tags.label ?? this.#batches.get(tags.batch ?? '');
    if (command === 'BATCH' && sign === '+') {
      if (label) this.#batches.set(batch, label);
    } else if (command === 'BATCH') {
      if (tags.batch === undefined) this.#endLabelled(this.#batches.get(batch));
      this.#batches.delete(batch);
    } else {
      let isTaken = false;
      for (const open of this.#open) {
        // Where silence is the only yes, any refusal that may be its own must count.
        const mayBeItsOwn = label ? open.label === label : !isTaken || !open.question.hear;
        if (mayBeItsOwn && this.#offer(message, open, !!label)) isTaken = true;
      }
      this.#endLabelled(tags.label);
    }
  }

  close(): void {
    for (const open of this.#open) this.#end(open, 'lost');
  }

  #expect(question: Question, resolve: Open['resolve']): string {
    const { caps } = this.session;
    const label = caps.isEnabled('labeled-response') && caps.isEnabled('batch') ? `${++this.#labels}` : undefined;
    const timer = setTimeout(() => this.#end(open, 'lost'), PATIENCE_MS);
    const fenceAt =
      performance.now() + (label ? FENCE_AFTER_MS.labelled : (question.fenceAfterMs ?? FENCE_AFTER_MS.usual));
    const open: Open = { question, label, refusals: [], fenceAt, isFenced: false, timer, resolve };
    this.#open.add(open);
    // By then the line has gone out.
    queueMicrotask(() => this.#fenceWhenDue());
    return label ? `@label=${label} ${question.line}` : question.line;
  }

  /** Whether the message belongs to this question. */
  #offer(message: Message, open: Open, isLabelled: boolean): boolean {
    const { question } = open;
    const isRefusal = isError(message) && (isLabelled || mayRefuse(message, question, this.session.features.fold));
    const heard = isRefusal ? undefined : question.hear?.(message);
    if (isRefusal) open.refusals.push(message);
    if (heard === 'last' || (isRefusal && !question.isCompound)) this.#end(open, 'answered');
    return isRefusal || heard !== undefined;
  }

  /** One fence at a time serves all that was asked before it. */
  #fenceWhenDue(): void {
    clearTimeout(this.#fenceTimer);
    const before = [...this.#open].filter(({ isFenced }) => !isFenced);
    if (before.length === 0) return;
    const dueAt = Math.max(this.#fenceOutUntil, Math.min(...before.map(({ fenceAt }) => fenceAt)));
    const wait = dueAt - performance.now();
    if (wait > 0) return void (this.#fenceTimer = setTimeout(() => this.#fenceWhenDue(), wait).unref());
    this.#fenceOutUntil = performance.now() + PATIENCE_MS;
    const onPassed = (): void => {
      this.#fenceOutUntil = 0;
      for (const open of before) this.#endAfterGrace(open);
      this.#fenceWhenDue();
    };
    this.session.queue.jump(this.session.fences.raise(onPassed));
  }

  #endLabelled(label: string | undefined): void {
    for (const open of label ? this.#open : []) if (open.label === label) this.#endAfterGrace(open);
  }

  #endAfterGrace(open: Open): void {
    if (open.isFenced || !this.#open.has(open)) return;
    open.isFenced = true;
    if (!open.question.graceMs) return this.#end(open, 'silent');
    clearTimeout(open.timer);
    open.timer = setTimeout(() => this.#end(open, 'silent'), open.question.graceMs);
  }

  #end(open: Open, end: Answer['end']): void {
    clearTimeout(open.timer);
    this.#open.delete(open);
    open.resolve({ end, refusals: open.refusals });
  }
}

/** Why something was not done, to follow a colon. */
export function reasonOf({ end, refusals: [refusal] }: Answer): string {
  const reason = refusal?.params.at(-1) ?? (end === 'lost' ? 'The server did not answer' : 'The server ignored it');
  return reason.replace(/\.?$/, '.');
}
