import { mentions, parseAddress, stripFormatting, type Address } from '../grammar/address.js';
import { splitCommand } from '../grammar/command-line.js';
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import type { Reach } from './call-context.js';
import { atMost } from '../base/clock.js';
import { Commands } from './commands.js';
import { Guard } from './guard.js';
import { CONSUMED, Hooks, refused, type Answer, type Verdict } from './hooks.js';
import type { Incoming, Receiver } from './network.js';
import type { Outbox } from './outbox.js';
import type { Overrides } from './overrides.js';
import type { Registry } from '../host/registry.js';
import type { Services } from '../host/services.js';
import { Turn } from './turn.js';

// How long an addressed line waits for a slow message hook, which might want to take it.
const GRACE_MS = { command: 50, other: 1000 };

type Progress = Promise<unknown> | undefined;

/** Takes each thing that happens through guard, address, hooks and commands, and hands the answers to the outbox. */
export class Router {
  readonly #guard: Guard;
  readonly #hooks: Hooks;
  readonly #commands: Commands;

  constructor(
    private readonly services: Services,
    private readonly registry: Registry,
    private readonly overrides: Overrides,
    private readonly outbox: Outbox,
  ) {
    const reach: Reach = {
      admin: ({ network }) => overrides.adminFor(network, () => services.reload()),
      more: ({ network, place, speaker }) => outbox.takeRest(network, place, speaker.userId),
      pipeline: (scope) => this.#commands.pipeline(scope),
    };
    this.#guard = new Guard(services, overrides, (turn, text) => void this.#send(turn, refused(new UserError(text))));
    this.#hooks = new Hooks(services, registry, reach);
    this.#commands = new Commands(services, registry, reach);
  }

  readonly receive: Receiver = (incoming: Incoming) => {
    if (this.registry.paused) return this.registry.paused.then(() => this.receive(incoming));
    const turn = new Turn(incoming, this.overrides.disabled(incoming.network, incoming.channel), this.services);
    const progress = this.#route(turn);
    if (!progress) return void turn.end();
    return progress
      .catch((error: unknown) => this.services.logs.for('bot').error('A line could not be handled', error))
      .then(() => turn.end());
  };

  #route(turn: Turn): Progress {
    const { what } = turn.incoming;
    if ('event' in what) {
      if (this.#guard.ignores(turn)) return undefined;
      const verdicts = this.#hooks.tellAll(what.type, what.event, turn);
      // Plugins keep track of everyone's coming and going, even of those who get no answer.
      return what.type !== 'quit' && this.#guard.hears(turn) ? this.#deliverAll(turn, verdicts) : Promise.all(verdicts);
    }
    if (what.type === 'ctcp') {
      if (this.#guard.hears(turn) && this.#guard.admits(turn)) what.answer();
      return undefined;
    }

    const text = stripFormatting(what.text).trim();
    if (turn.channel) void this.#hooks.tellAll('transcript', { kind: what.type, text }, turn);
    if (what.type === 'notice' || text === '' || !this.#guard.hears(turn)) return undefined;
    if (what.type === 'action') return this.#deliverAll(turn, this.#hooks.tellAll('action', { text }, turn));

    const { nick, fold, isTerminal } = turn.network;
    const listener = { nick, fold, prefix: this.services.settings.prefix };
    const address = parseAddress(text, listener, isTerminal || !(turn.channel || what.isAside));
    if (address) return this.#addressed(turn, text, address);
    if (what.isAside) return undefined;
    const verdicts = this.#hooks.tellAll('message', { text, isAddressed: false, isCommand: false }, turn);
    const isMention = this.registry.hooked('mention').length > 0 && mentions(text, listener);
    return isMention ? this.#mentioned(turn, text, verdicts) : this.#deliverAll(turn, verdicts);
  }

  async #addressed(turn: Turn, text: string, address: Address): Promise<void> {
    const { name } = splitCommand(address.text);
    const provided = this.#commands.find(name, turn);
    // A plugin is often switched off because another bot has the same command.
    const isForOthers = address.by === 'prefix' && turn.disabled.includes(provided?.instance.name ?? '');
    const isCommand = provided !== undefined && !isForOthers;
    if (isCommand && !this.#guard.admits(turn)) return;

    const verdicts = this.#hooks.tellAll('message', { text, isAddressed: true, isCommand }, turn);
    const heard = this.#deliverAll(turn, verdicts);
    const grace = isCommand ? GRACE_MS.command : GRACE_MS.other;
    const isTaken = verdicts.length > 0 && (await atMost(grace, anyAnswer(verdicts)));
    if (isCommand && !isTaken) {
      const result = this.#commands.runLine(address.text, turn);
      await this.#send(turn, await result.then((output) => ({ output, isRefusal: false }), refused));
    } else if (!isTaken && !isForOthers) {
      const answer = await this.#hooks.askInTurn('addressed', { text: address.text }, turn);
      await this.#deliver(turn, answer ?? this.#unknown(turn, name, address), address.by === 'direct');
    }
    // The console shows its prompt only after this, so a hook that hangs is left to time out by itself.
    if (heard) await atMost(grace, heard);
  }

  #unknown(turn: Turn, name: string, { by }: Address): Answer | undefined {
    const hint = this.#commands.suggest(name, turn);
    // Bots share prefixes, so this one is probably for another.
    if (!hint && by === 'prefix') return undefined;
    const problem = name ? `There is no command ${quote(name)}.` : 'Yes?';
    const help = turn.channel && !turn.network.isTerminal ? `${this.services.settings.prefix}help` : 'help';
    return refused(new UserError(problem + (hint || ` Try ${help}`)));
  }

  async #mentioned(turn: Turn, text: string, verdicts: Verdict[]): Promise<void> {
    const heard = this.#deliverAll(turn, verdicts);
    if (!(await anyAnswer(verdicts))) {
      await this.#deliver(turn, await this.#hooks.askInTurn('mention', { text }, turn), true);
    }
    await heard;
  }

  #deliverAll(turn: Turn, verdicts: Verdict[]): Progress {
    const open = verdicts.filter((verdict) => verdict !== CONSUMED);
    if (open.length === 0) return undefined;
    return Promise.all(open.map((verdict) => verdict.then((answer) => this.#deliver(turn, answer))));
  }

  async #deliver(turn: Turn, answer: Answer | undefined, isSmallTalk = false): Promise<void> {
    if (answer?.output.lines.length && this.#guard.admits(turn, isSmallTalk)) await this.#send(turn, answer);
  }

  async #send(turn: Turn, { output, isRefusal }: Answer): Promise<void> {
    const { network, place, asker, task, speaker } = turn;
    const isSent = await this.outbox.send(network, output, place, { asker, task, isRefusal, userId: speaker.userId });
    if (isSent) this.#guard.noteReply(turn, output.lines[0] ?? '');
  }
}

/** Resolves as soon as one hook takes the line, or all have passed. */
function anyAnswer(verdicts: Verdict[]): Promise<boolean> {
  return new Promise((resolve) => {
    const all = verdicts.map((verdict) => verdict.then((answer) => answer && resolve(true)));
    void Promise.all(all).then(() => resolve(false));
  });
}
