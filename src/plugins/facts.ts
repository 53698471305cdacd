import { arg, command, definePlugin, table, UserError } from '../api.js';
import type { Context, DeclaredCommand, StoreOf, Table } from '../api.js';
import { clip, quote } from '../base/phrases.js';
import { checkName, checkRoom, describeLimits, lookUp, nameFrom, parseDefinition } from './shared/made-up.js';
import type { Kind, MadeUp } from './shared/made-up.js';
import { personOf } from './shared/people.js';

const FACTS: Kind = { plugin: 'facts', noun: 'fact', nouns: 'facts', maxEach: 200, maxInAll: 5000 };

interface Fact extends MadeUp {
  text: string;
  isLocked: boolean;
}

const store = { facts: table<Fact>() };
type Store = StoreOf<typeof store>;

const before = ['learn docs = https://docs.raku.org'];

export default definePlugin({
  name: FACTS.plugin,
  summary: 'Answers that the channel teaches the bot',
  store,
  commands: {
    learn: command({
      summary: 'Make a name answer with a text',
      args: { text: arg.text({ max: 1000 }) },
      usage: '<name> = <text>',
      keepsPipes: true,
      limit: describeLimits(FACTS),
      examples: [{ input: 'learn docs = https://docs.raku.org', output: 'Learned docs.' }],
      run({ text }, ctx) {
        const definition = parseDefinition(text);
        if (!definition) throw new UserError(`${quote(text)} needs a name, = and a text. Usage: learn <name> = <text>`);
        const [name, facts] = [nameFrom(definition.typed, ctx), factsOf(ctx)];
        const old = facts.get(name);
        checkName(name, FACTS, ctx);
        if (old) checkUnlocked(name, old, ctx);
        checkRoom(name, facts, FACTS, ctx);
        facts.set(name, { text: definition.body, author: personOf(ctx), isLocked: old?.isLocked ?? false });
        return old ? `Changed ${name}. It was: ${clip(old.text, 200)}` : `Learned ${name}.`;
      },
    }),
    forget: command({
      summary: 'Remove a fact',
      args: { name: arg.word() },
      examples: [{ before, input: 'forget docs', output: 'Forgot docs.' }],
      run({ name: typed }, ctx) {
        const name = nameFrom(typed, ctx);
        checkUnlocked(name, lookUp(name, factsOf(ctx), FACTS), ctx);
        factsOf(ctx).delete(name);
        return `Forgot ${name}.`;
      },
    }),
    facts: command({
      summary: 'List the facts, or those whose name holds a word',
      args: { word: arg.word().default('') },
      examples: [{ before, input: 'facts', output: 'docs' }],
      run({ word }, ctx) {
        const wanted = nameFrom(word, ctx);
        const names = [...factsOf(ctx).keys()].filter((name) => name.includes(wanted));
        if (names.length > 0) return names.sort();
        return word ? `No fact has ${quote(word)} in its name.` : 'I know no facts yet. Try learn <name> = <text>';
      },
    }),
    lock: lockCommand('lock', 'Let only operators change or forget a fact'),
    unlock: lockCommand('unlock', 'Let anyone change a fact again'),
  },
  resolve(name, ctx) {
    const fact = factsOf(ctx).get(name.normalize());
    return fact && { summary: 'A fact', run: () => fact.text };
  },
});

function lockCommand(verb: 'lock' | 'unlock', summary: string): DeclaredCommand<unknown, Store> {
  return command({
    summary,
    role: 'op',
    args: { fact: arg.word() },
    examples: [{ before, input: `${verb} docs`, output: `docs is ${verb}ed.` }],
    run({ fact }, ctx) {
      const name = nameFrom(fact, ctx);
      factsOf(ctx).set(name, { ...lookUp(name, factsOf(ctx), FACTS), isLocked: verb === 'lock' });
      return `${name} is ${verb}ed.`;
    },
  });
}

function factsOf(ctx: Context<unknown, Store>): Table<Fact> {
  return ctx.store.facts.within(ctx.network);
}

function checkUnlocked(name: string, { isLocked }: Fact, { role }: Context): void {
  if (isLocked && role === 'user') throw new UserError(`${quote(name)} is locked: only operators may change it.`);
}
