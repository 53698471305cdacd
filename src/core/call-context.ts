import type { Admin, Context, Pipeline, Place, PluginContext, Role } from '../contract/context.js';
import { Deadline } from '../host/deadline.js';
import type { Instance } from '../host/instance.js';
import type { Output } from '../contract/reply.js';
import type { Task } from '../observe/trace.js';
import type { Turn } from './turn.js';

/** Where a call stands within its turn. */
export interface Scope {
  turn: Turn;
  signal: AbortSignal | undefined;
  /** The stage that it is part of. A hook has none. */
  task?: Task;
  /** The commands that led here, outermost first. */
  callers: readonly string[];
}

/** What a context needs from the rest of the core. */
export interface Reach {
  admin(turn: Turn): Admin;
  more(turn: Turn): Output | undefined;
  pipeline(scope: Scope): Pipeline;
}

/** One call into a plugin. */
export interface CallSite {
  instance: Instance;
  scope: Scope;
  deadline: Deadline;
  /** The plugin's failed writes when the call began. */
  failures: number;
}

export function callSite(instance: Instance, scope: Scope): CallSite {
  return { instance, scope, deadline: new Deadline(scope.signal), failures: instance.storage.failures };
}

/** Every hook gets one for every line, so it is all getters: it costs nothing until it is used. */
export class CallContext implements Context {
  readonly #site: CallSite;
  readonly #reach: Reach;
  readonly #plugin: PluginContext;
  readonly #turn: Turn;

  constructor(site: CallSite, reach: Reach) {
    this.#site = site;
    this.#reach = reach;
    this.#plugin = site.instance.context;
    this.#turn = site.scope.turn;
  }

  get options(): unknown {
    return this.#plugin.options;
  }
  get store(): unknown {
    return this.#plugin.store;
  }
  get library(): Context['library'] {
    return this.#plugin.library;
  }
  get log(): Context['log'] {
    return this.#plugin.log;
  }
  get timers(): Context['timers'] {
    return this.#plugin.timers;
  }
  get bot(): Context['bot'] {
    return this.#plugin.bot;
  }
  get now(): Context['now'] {
    return this.#plugin.now;
  }

  get nick(): string {
    return this.#turn.speaker.nick;
  }
  get account(): string | undefined {
    return this.#turn.speaker.account;
  }
  get userId(): string {
    return this.#turn.speaker.userId;
  }
  get role(): Role {
    return this.#turn.role;
  }
  get network(): string {
    return this.#turn.network.name;
  }
  get channel(): string | undefined {
    return this.#turn.channel;
  }
  get place(): Place {
    return this.#turn.place;
  }
  get fold(): Context['fold'] {
    return this.#turn.network.foldName;
  }
  get foldExactly(): Context['fold'] {
    return this.#turn.network.fold;
  }
  get isPresent(): Context['isPresent'] {
    const { channel, network } = this.#turn;
    return (nick) => channel !== undefined && network.isPresent(channel, nick);
  }

  get signal(): AbortSignal {
    return this.#site.deadline.signal;
  }
  get admin(): Admin {
    return this.#reach.admin(this.#turn);
  }
  get more(): Context['more'] {
    return () => this.#reach.more(this.#turn);
  }
  get pipeline(): Pipeline {
    return this.#reach.pipeline({ ...this.#site.scope, signal: this.signal });
  }
  get jobs(): Context['jobs'] {
    const { instance } = this.#site;
    const { asker } = this.#turn;
    return instance.jobs((work) => instance.isolate(work, { asker, signal: this.signal, task: this.#task }));
  }
  get task(): Context['task'] {
    return (name, step) => this.#task.run(name, step, this.#site.instance.name);
  }
  get say(): Context['say'] {
    const { instance, failures } = this.#site;
    return (reply, to) => {
      const origin = { asker: this.#turn.asker, task: this.#task, userId: to ? undefined : this.userId };
      return instance.say(reply, to ?? this.place, origin, failures);
    };
  }

  get #task(): Task {
    return this.#site.scope.task ?? this.#turn.task;
  }
}
