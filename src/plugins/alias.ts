import { arg, command, definePlugin, table, UserError } from '../api.js';
import type { Context, DeclaredCommand, StoreOf, Table } from '../api.js';
import { splitCommand, splitPipeline } from '../grammar/command-line.js';
import { plural, quote } from '../base/phrases.js';
import { argumentsIn, argumentsNeeded, fillIn } from '../grammar/placeholders.js';
import { checkName, checkRoom, describeLimits, lookUp, nameFrom, parseDefinition } from './shared/made-up.js';
import type { Kind, MadeUp } from './shared/made-up.js';
import { isCaller, personOf } from './shared/people.js';

const ALIASES: Kind = { plugin: 'alias', noun: 'alias', nouns: 'aliases', maxEach: 50, maxInAll: 2000 };
const MAX_ARGUMENTS_LENGTH = 2000;

interface Alias extends MadeUp {
  /** Cut once, when it is defined, so that nothing typed or learned later can add one. */
  stages: string[];
}

const store = { aliases: table<Alias>() };
type AliasContext = Context<unknown, StoreOf<typeof store>>;

const before = ['alias greet = echo hello $1'];

/** What an alias is called with. Piped lines stay apart, for its first stage. */
const call = arg
  .custom({
    takes: 'text',
    parse: ({ typed, piped }, name) => ({
      line: arg.text({ max: MAX_ARGUMENTS_LENGTH }).parse({ typed, piped: [] }, name),
      // With nothing typed, only a pipe can have led here, even if it brought no line.
      input: piped.length > 0 || typed.length === 0 ? piped : undefined,
    }),
  })
  .default({ line: '', input: undefined });

export default definePlugin({
  name: ALIASES.plugin,
  summary: 'New commands made of old ones',
  store,
  commands: {
    alias: command({
      summary: 'Name a pipeline, in which $1 to $9 and $* stand for arguments; or show one, or list them',
      args: { text: arg.text({ max: 500 }).optional() },
      usage: '[name] [= pipeline]',
      keepsPipes: true,
      limit: describeLimits(ALIASES),
      examples: [
        { input: 'alias greet = echo hello $1', output: 'greet now runs: echo hello $1' },
        { before, input: 'alias greet', output: 'greet = echo hello $1' },
      ],
      run({ text }, ctx) {
        const aliases = aliasesOf(ctx);
        if (!text) return aliases.size > 0 ? [...aliases.keys()].sort() : 'There are no aliases yet.';
        const definition = parseDefinition(text);
        if (definition) return define(nameFrom(definition.typed, ctx), definition.body, ctx);
        if (/[\s=]/.test(text)) throw new UserError(`${quote(text)} needs a name, = and a pipeline.`);
        const name = nameFrom(text, ctx);
        return `${name} = ${lookUp(name, aliases, ALIASES).stages.join(' | ')}`;
      },
    }),
    unalias: command({
      summary: 'Remove an alias of yours',
      args: { name: arg.word() },
      examples: [{ before, input: 'unalias greet', output: 'Removed greet.' }],
      run({ name: typed }, ctx) {
        const name = nameFrom(typed, ctx);
        checkMayChange(name, lookUp(name, aliasesOf(ctx), ALIASES), ctx);
        aliasesOf(ctx).delete(name);
        return `Removed ${name}.`;
      },
    }),
  },
  resolve(name, ctx) {
    const alias = aliasesOf(ctx).get(name.normalize());
    return alias && asCommand(name, alias);
  },
});

function aliasesOf(ctx: AliasContext): Table<Alias> {
  return ctx.store.aliases.within(ctx.network);
}

function asCommand(name: string, { stages }: Alias): DeclaredCommand {
  return command({
    summary: 'An alias',
    args: { arguments: call },
    // Each of its stages has a limit of its own.
    budget: { seconds: 60 },
    run({ arguments: { line, input } }, ctx) {
      const needed = argumentsNeeded(stages);
      if (argumentsIn(line).length >= needed) return ctx.pipeline.run(fillIn(stages, line), input);
      throw new UserError(`${name} needs ${plural(needed, 'argument')}. It runs: ${stages.join(' | ')}`);
    },
  });
}

function define(name: string, body: string, ctx: AliasContext): string {
  const aliases = aliasesOf(ctx);
  const old = aliases.get(name);
  checkName(name, ALIASES, ctx);
  if (old) checkMayChange(name, old, ctx);
  checkRoom(name, aliases, ALIASES, ctx);

  const first = splitCommand(body);
  const opening = nameFrom(first.name, ctx);
  const stages = ctx.pipeline.split(`${opening} ${first.rest}`.trim());
  if (leadsTo(name, stages, aliases)) throw new UserError(`${name} would run itself, and recursion is refused.`);
  if (!ctx.pipeline.providerOf(opening)) throw new UserError(`There is no command ${quote(opening)} for it to run.`);
  aliases.set(name, { stages, author: personOf(ctx) });
  return `${name} now runs: ${stages.join(' | ')}`;
}

/** An alias runs with its caller's role, so a stranger must not be able to swap what it does. */
function checkMayChange(name: string, { author }: Alias, ctx: Context): void {
  if (ctx.role !== 'user' || isCaller(author, ctx)) return;
  throw new UserError(`${quote(name)} is someone else's alias: only they or an operator may change it.`);
}

/** Whether these stages would run `name`, by themselves or through other aliases. */
function leadsTo(name: string, stages: readonly string[], aliases: Table<Alias>): boolean {
  const commandsIn = (some: readonly string[]): string[] => some.map((stage) => splitCommand(stage).name.normalize());
  // A new name is no command yet, so a pipe into it was taken for text.
  const recut = stages.flatMap((stage) => splitPipeline(stage, (word) => (word === name ? 'piped' : undefined)));
  const reached = new Set(commandsIn(recut));
  for (const one of reached) for (const next of commandsIn(aliases.get(one)?.stages ?? [])) reached.add(next);
  return reached.has(name);
}
