// Finds commands, and runs them alone or joined by pipes.
import { quote } from '../base/phrases.js';
import { UserError } from '../base/user-error.js';
import { readArgs } from '../contract/args/read.js';
import type { Context, Pipeline } from '../contract/context.js';
import type { Role } from '../contract/person.js';
import { toOutput, type Output } from '../contract/reply.js';
import { splitCommand, splitPipeline } from '../grammar/command-line.js';
import { didYouMean } from '../grammar/suggest.js';
import type { Found } from '../host/command-index.js';
import { ORIGINAL_COMMANDS } from '../host/first-release.js';
import { outcomeOf, type Outcome } from '../observe/stats.js';
import { CallContext } from './call-context.js';
import { checkLength, countCommand, countResult } from './cost.js';
import { describeCommand } from '../host/describe.js';
import { chainOf, holds, invoke, lower, roleOf, taskOf, type Invocation } from './invocation.js';
import { logUse, permit } from './permit.js';
import type { Turn } from './turn.js';

type Lines = readonly string[] | undefined;

const MADE_UP_NAME = /^\p{L}[^\s|]{0,63}$/u;

export function contextOf(call: Invocation): Context {
  return new CallContext(call, pipelineOf);
}

/** A declared command, else one that a plugin makes up. What was made up before a built-in took its name wins. */
export function findCommand(turn: Turn, name: string, rest = ''): Found | undefined {
  const declared = turn.core.registry.commands.find(name, rest);
  if (declared && (!declared.instance.loaded.isBuiltIn || ORIGINAL_COMMANDS.has(name) || name.includes(':'))) {
    return declared;
  }
  const madeUp = findMadeUp(turn, name, rest);
  return madeUp && !(declared && isAnOrder(declared, turn)) ? madeUp : declared;
}

function findMadeUp(turn: Turn, typed: string, rest: string): Found | undefined {
  const { resolvers } = turn.core.registry;
  const named = typed.includes(':') && resolvers.find((one) => typed.startsWith(`${one.name.toLowerCase()}:`));
  const name = named ? typed.slice(named.name.length + 1) : typed;
  if (!MADE_UP_NAME.test(name)) return undefined;
  for (const instance of named ? [named] : resolvers) {
    if (turn.rules.disabled.includes(instance.name)) continue;
    const context = contextOf(invoke(instance, turn));
    const command = instance.attempt('resolve', () => instance.plugin.resolve?.(name, context, rest));
    if (command) return { name, rest, command, instance, isMadeUp: true };
  }
  return undefined;
}

/** An operator who types `ban troll` means the command, whatever a stranger once taught the bot under that name. */
function isAnOrder({ name, rest, command, instance }: Found, turn: Turn): boolean {
  // `@ nick` is how a fact is given to someone.
  if (!command.role || !holds(turn.role, command.role) || !/^[^@|]/.test(rest)) return false;
  if (turn.rules.disabled.includes(instance.name)) return false;
  try {
    readArgs(command, { name, rest });
    return true;
  } catch {
    return false;
  }
}

/** ` Did you mean …?`, or nothing. */
export function suggestCommand({ core, rules }: Turn, name: string): string {
  return didYouMean(name, core.registry.commands.words(rules.disabled));
}

/** Rejects only with a `UserError`. */
export async function runLine(turn: Turn, line: string): Promise<Output> {
  const { input } = turn.incoming;
  const stages = split(turn, line);
  const output = await runStages(turn, stages, input && toOutput(input).lines);
  // In a chat, silence after `… | grep` would look like a fault.
  const looksIgnored = stages.length > 1 && output.lines.length === 0 && turn.network.layout(turn.place).isChat;
  return looksIgnored ? toOutput('No lines came out.') : output;
}

function pipelineOf(call: Invocation): Pipeline {
  const { turn } = call;
  return {
    split: (line) => split(turn, line),
    run: (stages, input, { writtenBy } = {}) =>
      runStages(turn, stages, input, call, writtenBy ? lower(writtenBy, call.writtenBy) : call.writtenBy),
    providerOf: (name) => findCommand(turn, name.toLowerCase())?.instance.name,
    describe(text) {
      const { name, rest } = splitCommand(text);
      const found = findCommand(turn, name, rest);
      return found && describeCommand(found.name, found.command, found.instance.plugin);
    },
  };
}

function split(turn: Turn, line: string): string[] {
  checkLength(line);
  const isCommand = (name: string): boolean => findCommand(turn, name.toLowerCase()) !== undefined;
  return splitPipeline(line, (name, rest) => {
    const found = findCommand(turn, name, rest);
    if (!found?.command.endsAt) return found && (found.command.keepsPipes ? 'whole' : 'piped');
    const end = found.instance.attempt('endsAt', () => found.command.endsAt?.(found.rest, isCommand)) ?? -1;
    return end < 0 ? 'whole' : { keeps: rest.length - found.rest.length + end };
  });
}

async function runStages(
  turn: Turn,
  stages: readonly string[],
  input: Lines,
  parent?: Invocation,
  writtenBy?: Role,
): Promise<Output> {
  // Every stage is checked before the first has any effect.
  const planned = stages.map((stage) => {
    countCommand(turn, stage, parent?.stage?.isMadeUp ?? false);
    const { name, rest } = splitCommand(stage);
    const found = findCommand(turn, name, rest);
    if (!found) throw new UserError(`There is no command ${quote(name)}.${suggestCommand(turn, name)}`);
    permit(found, turn, chainOf(parent), writtenBy);
    return found;
  });
  let output: Output | undefined;
  for (const found of planned) {
    (parent?.deadline.signal ?? turn.incoming.signal)?.throwIfAborted();
    const result = await runStage(found, output?.lines ?? input, invoke(found.instance, turn, parent, writtenBy));
    const wait = countResult(turn, result.lines);
    if (wait) await wait;
    output =
      found.command.keepsLayout && output
        ? { ...result, kind: output.kind, ...(output.as && { as: output.as }) }
        : result;
  }
  return output ?? toOutput(input);
}

async function runStage(found: Found, piped: Lines, call: Invocation): Promise<Output> {
  const { name, instance, isMadeUp } = found;
  const label = isMadeUp ? `(${instance.name})` : name;
  const task = taskOf(call.parent ?? call).child(label, instance.name);
  call.stage = { name, plugin: instance.name, isMadeUp, task };
  if (found.command.role) logUse(found, call.turn, chainOf(call.parent));
  const began = performance.now();
  let outcome: Outcome = 'ok';
  try {
    // A refusal may tell of the state too, so it waits for the disk as a reply does.
    return await perform(found, piped, call).finally(() => instance.saved(call.failures, task));
  } catch (error) {
    outcome = outcomeOf(error);
    throw instance.explain(label, error);
  } finally {
    task.end({ outcome });
    call.turn.core.stats.countCommand(label, outcome, performance.now() - began);
  }
}

async function perform(
  { name, rest, command, instance, isMadeUp }: Found,
  piped: Lines,
  call: Invocation,
): Promise<Output> {
  const { turn, parent, deadline } = call;
  const { clock } = turn.core;
  if (!command.isolated) {
    const result = instance.enterFor(command.budget?.seconds, () =>
      command.run(readArgs(command, { name, rest, piped }), contextOf(call)),
    );
    return toOutput(await deadline.wait(result, command.budget?.seconds ?? instance.seconds, clock));
  }
  if (isMadeUp) throw new TypeError('A command from resolve cannot be isolated. Let it call a job.');
  const work = {
    command: name,
    call: { name, rest, piped },
    caller: { ...turn.caller, role: roleOf(call) },
    options: turn.rules.options(instance.loaded),
    libraryDir: instance.context.library.dir,
    now: clock.now(),
  };
  const signal = parent?.deadline.signal ?? turn.incoming.signal;
  const terms = { asker: turn.person, host: turn.host, budget: command.budget, signal, task: taskOf(call) };
  return (await instance.isolate(work, terms)) as Output;
}
