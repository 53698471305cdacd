import { setImmediate as nextTurn } from 'node:timers/promises';
import { splitCommand, splitPipeline } from '../grammar/command-line.js';
import { plural, quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { readArgs, type Call } from '../contract/args/read.js';
import { CallContext, callSite, type CallSite, type Reach, type Scope } from './call-context.js';
import type { Pipeline } from '../contract/context.js';
import type { Provided, Registry } from '../host/registry.js';
import { toOutput, type Output } from '../contract/reply.js';
import type { Services } from '../host/services.js';
import { outcomeOf, type Outcome } from '../observe/stats.js';
import { didYouMean } from '../grammar/suggest.js';
import type { Task } from '../observe/trace.js';
import type { Turn } from './turn.js';
import { isCommandName } from '../host/validate.js';

const MAX_LINE_LENGTH = 4_000_000;
// Counts the commands that other commands run, too.
const MAX_COMMANDS_A_LINE = 32;
const LONG_RESULT_LINES = 1000;

/** Finds commands, and runs them alone or joined by pipes. */
export class Commands {
  readonly #started = new WeakMap<Turn, number>();

  constructor(
    private readonly services: Services,
    private readonly registry: Registry,
    private readonly reach: Reach,
  ) {}

  /** A declared command, else one that a plugin makes up. */
  find(name: string, turn: Turn): Provided | undefined {
    const declared = this.registry.command(name);
    if (declared || !isCommandName(name)) return declared;
    for (const instance of this.registry.resolvers) {
      if (turn.disabled.includes(instance.name)) continue;
      const context = new CallContext(callSite(instance, { turn, signal: undefined, callers: [] }), this.reach);
      const command = instance.attempt('resolve', () => instance.plugin.resolve?.(name, context));
      if (command) return { name, command, instance, isMadeUp: true };
    }
    return undefined;
  }

  /** ` Did you mean …?`, or nothing. */
  suggest(name: string, turn: Turn): string {
    const usable = [...this.registry.commands()].filter(([, { instance }]) => !turn.disabled.includes(instance.name));
    return didYouMean(
      name,
      usable.map(([typed]) => typed),
    );
  }

  pipeline(scope: Scope): Pipeline {
    return {
      split: (line) => this.#split(line, scope.turn),
      run: (stages, input) => this.#runStages(stages, input, scope),
      providerOf: (name) => this.find(name.toLowerCase(), scope.turn)?.instance.name,
    };
  }

  /** Rejects only with a `UserError`. */
  async runLine(line: string, turn: Turn): Promise<Output> {
    const { input, signal } = turn.incoming;
    const stages = this.#split(line, turn);
    const output = await this.#runStages(stages, input && toOutput(input).lines, { turn, signal, callers: [] });
    // In a chat, silence after `… | grep` would look like a fault.
    const looksIgnored = stages.length > 1 && output.lines.length === 0 && turn.network.layout(turn.place).isChat;
    return looksIgnored ? toOutput('No lines came out.') : output;
  }

  #split(line: string, turn: Turn): string[] {
    if (line.length > MAX_LINE_LENGTH)
      throw new UserError(`A line has at most ${plural(MAX_LINE_LENGTH, 'character')}.`);
    return splitPipeline(line, (name) => {
      const found = this.find(name, turn);
      return found && (found.command.keepsPipes ? 'whole' : 'piped');
    });
  }

  async #runStages(stages: readonly string[], input: readonly string[] | undefined, scope: Scope): Promise<Output> {
    // Every stage is checked before the first has any effect.
    const planned = stages.map(splitCommand).map(({ name, rest }) => ({ rest, provided: this.#permit(name, scope) }));
    let output: Output | undefined;
    for (const { rest, provided } of planned) {
      scope.signal?.throwIfAborted();
      const call = { name: provided.name, rest, piped: output?.lines ?? input };
      const result = await this.#runStage(provided, call, scope);
      // Merely passing a long result on takes milliseconds, so others get their turn between stages.
      if (result.lines.length > LONG_RESULT_LINES) await nextTurn();
      output = provided.command.keepsLayout && output ? { ...result, kind: output.kind } : result;
    }
    return output ?? toOutput(input);
  }

  #permit(name: string, { turn, callers }: Scope): Provided {
    const provided = this.find(name, turn);
    if (!provided) throw new UserError(`There is no command ${quote(name)}.${this.suggest(name, turn)}`);
    const { role } = provided.command;
    if (turn.disabled.includes(provided.instance.name)) throw new UserError(`${name} is switched off in this channel.`);
    if (role && turn.role !== role && turn.role !== 'owner') {
      throw new UserError(`Only ${role === 'op' ? 'channel operators and owners' : 'owners'} may use ${name}.`);
    }
    if (callers.includes(provided.name)) throw new UserError(`${name} runs itself, and recursion is refused.`);
    const started = (this.#started.get(turn) ?? 0) + 1;
    if (started > MAX_COMMANDS_A_LINE) throw new UserError(`One line may run at most ${MAX_COMMANDS_A_LINE} commands.`);
    this.#started.set(turn, started);
    return provided;
  }

  async #runStage(provided: Provided, call: Call, outer: Scope): Promise<Output> {
    const { instance } = provided;
    const label = provided.isMadeUp ? `(${instance.name})` : provided.name;
    const task = (outer.task ?? outer.turn.task).child(label, instance.name);
    const site = callSite(instance, { ...outer, task, callers: [...outer.callers, provided.name] });
    const began = performance.now();
    let outcome: Outcome = 'ok';
    try {
      // A refusal may tell of the state too, so it waits for the disk as a reply does.
      return await this.#call(provided, call, site, task).finally(() => instance.saved(site.failures, task));
    } catch (error) {
      outcome = outcomeOf(error);
      throw instance.explain(label, error);
    } finally {
      task.end({ outcome });
      this.services.stats.countCommand(label, outcome, performance.now() - began);
    }
  }

  async #call(
    { name, command, instance, isMadeUp }: Provided,
    call: Call,
    site: CallSite,
    task: Task,
  ): Promise<Output> {
    const { clock } = this.services;
    const { turn, signal } = site.scope;
    if (command.isolated) {
      if (isMadeUp) throw new TypeError('A command from resolve cannot be isolated. Let it call a job.');
      const { options, library } = instance.context;
      const work = { command: name, call, caller: turn.caller, options, libraryDir: library.dir, now: clock.now() };
      return (await instance.isolate(work, { asker: turn.asker, budget: command.budget, signal, task })) as Output;
    }
    const result = instance.enter(() => command.run(readArgs(command, call), new CallContext(site, this.reach)));
    return toOutput(await site.deadline.wait(result, command.budget?.seconds ?? instance.seconds, clock));
  }
}
