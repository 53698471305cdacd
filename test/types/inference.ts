// Compiled by types.test.ts against the built declarations. An unused @ts-expect-error fails it too.
import { arg, block, command, createBot, definePlugin, option, table, type Context, type Table } from 'eggnog-bot';
import { createTestBot } from 'eggnog-bot/testing';
import { is } from './is.js';

const elsewhere = command({
  summary: '',
  run: (_, ctx: Context<unknown, { names: Table<string[]> }>) => ctx.store.names.get('a'),
});

const plugin = definePlugin({
  name: 'typed',
  options: {
    sides: option.integer().default(6),
    token: option.secret().optional(),
    mode: option.choice(['fast', 'slow']),
    limits: option.object({ per: option.list(option.number()) }).orFalse(),
  },
  store: { names: table<string[]>() },
  jobs: { square: (n: bigint) => n * n },
  commands: {
    elsewhere,
    all: command({
      summary: '',
      args: {
        n: arg.integer().default(1),
        way: arg.choice(['up', 'down']).optional(),
        loud: arg.flag(),
        list: arg.integers(),
      },
      async run({ n, way, loud, list }, { options, store, jobs }) {
        is<number>()(n);
        is<'up' | 'down' | undefined>()(way);
        is<boolean>()(loud);
        is<bigint[]>()(list);
        is<number>()(options.sides);
        is<string | undefined>()(options.token);
        is<'fast' | 'slow'>()(options.mode);
        is<number[] | false>()(options.limits && options.limits.per);
        is<string[] | undefined>()(store.names.within('a').get('b'));
        is<bigint>()(await jobs.square(2n));
        return block(['done']);
      },
    }),
    plain: { summary: '', run: ({ text }, { options }) => is<string>()(text) + is<number>()(options.sides) },
    wrong: command({
      summary: '',
      args: { n: arg.integer() },
      run(args, { options, store, jobs }) {
        // @ts-expect-error no such argument
        void args.m;
        // @ts-expect-error no such option
        void options.side;
        // @ts-expect-error the table holds lists
        store.names.set('a', 1);
        // @ts-expect-error the job takes a bigint
        void jobs.square(args.n);
      },
    }),
    // @ts-expect-error an isolated command has no store
    apart: command({ summary: '', isolated: true, run: (_, ctx) => String(ctx.store) }),
    withOptions: command({ summary: '', isolated: true, run: (_, ctx) => String(is<number>()(ctx.options.sides)) }),
    // @ts-expect-error a number is no reply
    number: command({ summary: '', run: () => 1 }),
    // @ts-expect-error no such role
    role: command({ summary: '', role: 'admin', run() {} }),
  },
  on: { nick: ({ newNick }, { store }) => store.names.get(is<string>()(newNick)) },
});

// @ts-expect-error a misspelt hook
definePlugin({ name: 'a', on: { mesage() {} } });
// @ts-expect-error the command needs a table that this plugin lacks
definePlugin({ name: 'a', store: { other: table<number>() }, commands: { elsewhere } });
// @ts-expect-error a default of the wrong type
arg.integer().default('1');
// @ts-expect-error a misspelt key
createBot({ nik: 'a' });

createBot({ networks: { a: { host: 'h', flood: false } } }, { plugins: [plugin] });
void createTestBot({ plugins: [plugin, 'points'] });
