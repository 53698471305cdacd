import { BoundedMap } from '../../base/bounded-map.js';
import { UserError } from '../../base/user-error.js';

const MAX_WAITING = { all: 100, asker: 12 };
const REMEMBERED_TURNS = 2000;

/** One wish for a worker. */
export interface Ticket {
  asker: string;
  /** Absent for someone who is logged in, and so is no cheap copy of another. */
  host?: string | undefined;
  /** It has met a shortage of memory. Only one such runs at a time. */
  isHeavy: boolean;
}

interface Waiter {
  ticket: Ticket;
  admit: () => void;
  refuse: (error: unknown) => void;
}

const partyOf = ({ asker, host }: Ticket): string => (host === undefined ? `asker ${asker}` : `host ${host}`);
const tooBusy = (): UserError => new UserError('I am too busy just now. Try again in a moment.');

/** Decides whose turn it is: the host that has gone longest without one, and there the person who has. */
export class WaitingLine {
  readonly #served = new Set<Ticket>();
  readonly #lastTurns = new BoundedMap<string, number>(REMEMBERED_TURNS);
  #turns = 0;
  #waiting: Waiter[] = [];

  /** `places` is how many may be served at once. */
  constructor(private readonly places: () => number) {}

  get load(): { busy: number; waiting: number } {
    return { busy: this.#served.size, waiting: this.#waiting.length };
  }

  /** Resolves when it is this ticket's turn, which lasts until it leaves. */
  enter(ticket: Ticket, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    this.#makeRoomFor(ticket);
    const cancel = (): void => this.#refuse((other) => other === ticket, signal?.reason);
    signal?.addEventListener('abort', cancel);
    return new Promise<void>((admit, refuse) => {
      this.#waiting.push({ ticket, admit, refuse });
      this.advance();
    }).finally(() => signal?.removeEventListener('abort', cancel));
  }

  leave(ticket: Ticket): void {
    this.#served.delete(ticket);
    this.advance();
  }

  refuseAll(error: Error): void {
    this.#refuse(() => true, error);
  }

  /** Admits as many as there are places for. */
  advance(): void {
    while (this.#served.size < this.places()) {
      const [next] = this.#waiting
        .filter(({ ticket }) => this.#mayBeServed(ticket))
        .sort(
          ({ ticket: a }, { ticket: b }) =>
            this.#since(partyOf(b)) - this.#since(partyOf(a)) || this.#since(b.asker) - this.#since(a.asker),
        );
      if (!next) return;
      this.#waiting = this.#waiting.filter((waiter) => waiter !== next);
      this.#served.add(next.ticket);
      this.#turns++;
      for (const key of [partyOf(next.ticket), next.ticket.asker]) this.#lastTurns.set(key, this.#turns);
      next.admit();
    }
  }

  #since(key: string): number {
    return this.#turns - (this.#lastTurns.get(key) ?? 0);
  }

  /** A person gets one worker, and a host all but one. */
  #mayBeServed(ticket: Ticket): boolean {
    const served = [...this.#served];
    if (served.some(({ asker, isHeavy }) => asker === ticket.asker || (isHeavy && ticket.isHeavy))) return false;
    return served.filter((other) => partyOf(other) === partyOf(ticket)).length < Math.max(1, this.places() - 1);
  }

  /** In a full line, whoever has the most places gives up the last of them. */
  #makeRoomFor(ticket: Ticket): void {
    const tickets = this.#waiting.map((waiter) => waiter.ticket);
    if (tickets.filter(({ asker }) => asker === ticket.asker).length >= MAX_WAITING.asker) {
      throw new UserError(`You have ${MAX_WAITING.asker} commands waiting already, which is the limit.`);
    }
    const counts = new Map<string, number>();
    for (const party of tickets.map(partyOf)) counts.set(party, (counts.get(party) ?? 0) + 1);
    const own = counts.get(partyOf(ticket)) ?? 0;
    if (tickets.length < MAX_WAITING.all) return;
    const most = Math.max(...counts.values());
    if (most <= own + 1) throw tooBusy();
    const last = tickets.findLast((other) => counts.get(partyOf(other)) === most);
    this.#refuse((other) => other === last, tooBusy());
  }

  #refuse(isMeant: (ticket: Ticket) => boolean, error: unknown): void {
    for (const { ticket, refuse } of this.#waiting) if (isMeant(ticket)) refuse(error);
    this.#waiting = this.#waiting.filter(({ ticket }) => !isMeant(ticket));
  }
}
