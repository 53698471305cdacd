import { matchesIdentity } from '../grammar/identity.js';
import type { Caller, Place, Role } from '../contract/context.js';
import type { Incoming, Network, Speaker } from './network.js';
import type { Services } from '../host/services.js';
import type { Task } from '../observe/trace.js';

/** One thing that happened, on its way through the bot. Whatever an ordinary line does not need is put off. */
export class Turn {
  readonly network: Network;
  readonly speaker: Speaker;
  readonly channel: string | undefined;
  /** Set once the guard has decided, so that a line counts once however many plugins answer it. */
  isAdmitted: boolean | undefined;
  readonly #services: Services;
  #task: Task | undefined;
  #isOver = false;

  constructor(
    readonly incoming: Incoming,
    /** The plugins that are switched off here. */
    readonly disabled: readonly string[],
    services: Services,
  ) {
    this.network = incoming.network;
    this.speaker = incoming.speaker;
    this.channel = incoming.channel;
    this.#services = services;
  }

  /** The same for one user under any nick. */
  get asker(): string {
    return `${this.network.name} ${this.speaker.userId}`;
  }

  get place(): Place {
    const { channel, network, speaker } = this;
    return { network: network.name, nick: speaker.nick, ...(channel && { channel }) };
  }

  get role(): Role {
    if (this.network.isTerminal) return 'owner';
    if (this.speaker.kind === 'relayed') return 'user';
    if (this.matchesAny(this.#services.settings.ownersOn(this.network.name))) return 'owner';
    return this.speaker.isOperator ? 'op' : 'user';
  }

  get caller(): Caller {
    const { nick, account, userId } = this.speaker;
    return { nick, account, userId, role: this.role, network: this.network.name, channel: this.channel };
  }

  get task(): Task {
    if (this.#task) return this.#task;
    this.#task = this.#services.tracer.start(this.incoming.what.type);
    // A plugin may keep a context and speak through it later, when nothing would end the task.
    if (this.#isOver) this.end();
    return this.#task;
  }

  matchesAny(patterns: readonly string[]): boolean {
    if (patterns.length === 0) return false;
    const { nick, userId, account } = this.speaker;
    const identity = { mask: `${nick}!${userId}`, account };
    return patterns.some((pattern) => matchesIdentity(pattern, identity, this.network.fold));
  }

  end(): void {
    this.#isOver = true;
    this.#task?.end({ network: this.network.name, place: this.channel ? 'channel' : 'private' });
  }
}
