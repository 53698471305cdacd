import {
  arg,
  command,
  definePlugin,
  didYouMean,
  packageFile,
  perInstance,
  type PluginContext,
  UserError,
} from '../../api.js';
import { quote } from '../../base/phrases.js';
import { answerFor } from './answer.js';
import { type Catalogue, choicesOf, lookUp } from './catalogue.js';
import { type DocOptions, options, templatesFor } from './options.js';

const INDEX_SECONDS = 120;
/** An index this old is still used, while a new one is made. */
const REFRESH_MS = 3_600_000;

const jobs = {
  index: async (folder: string, templates: Record<string, string>) =>
    (await import('./indexer.js')).indexFolder(folder, templates),
  suggest: (typed: string, names: string) => didYouMean(typed, names.split('\n')),
};

type DocContext = PluginContext<DocOptions, unknown, typeof jobs>;

/** Reads the folder when someone first asks, and once however many ask meanwhile. */
function shelf(ctx: DocContext): () => Promise<Catalogue> {
  let kept: Catalogue | undefined;
  let madeAt = 0;
  let making: Promise<Catalogue> | undefined;

  const make = async (): Promise<Catalogue> => {
    const folder = ctx.options.dir ?? packageFile('data/docs');
    const { catalogue, problems } = await ctx.jobs.index(folder, templatesFor('text', ctx.options));
    for (const problem of problems) ctx.log.warn(problem);
    if (catalogue.topics.length === 0) throw new UserError('There are no RakuDoc files in plugins.doc.dir.');
    return (kept = catalogue);
  };

  return async () => {
    if (kept && ctx.now() - madeAt < REFRESH_MS) return kept;
    madeAt = ctx.now();
    making ??= make().finally(() => (making = undefined));
    if (!kept) return making;
    making.catch((error: Error) => ctx.log.warn(`The old index stays in use. ${error.message}`));
    return kept;
  };
}

const shelfOf = perInstance(shelf);

async function explain(typed: string, ctx: DocContext): Promise<string | string[]> {
  const catalogue = await shelfOf(ctx)();
  const topics = lookUp(typed, catalogue);
  const [only] = topics;
  if (only && topics.length === 1) return answerFor(only, ctx.options);
  if (only) return `${quote(typed)} could be ${choicesOf(topics).join(', ')}`;

  // `Pair.map` is documented where Pair inherits it from.
  const [, type = '', member = ''] = /^(.+)\.(.+)$/.exec(typed) ?? [];
  const isType = lookUp(type, catalogue).some(({ rank }) => rank === 'page');
  const elsewhere = isType ? lookUp(member, catalogue).filter(({ rank }) => rank === 'member') : [];
  const hint =
    elsewhere.length > 0
      ? ` Try ${choicesOf(elsewhere).slice(0, 8).join(', ')}.`
      : await ctx.jobs.suggest(typed, catalogue.usualNames);
  throw new UserError(`The documentation has nothing on ${quote(typed)}.${hint}`);
}

export default definePlugin({
  name: 'doc',
  summary: 'Answers from a folder of RakuDoc',
  options,
  jobs,
  jobBudget: { seconds: INDEX_SECONDS, megabytes: 512 },
  // The index is made in the plugin's own context, so that it does not end with the first asker's command.
  setup: (ctx) => void shelfOf(ctx),
  commands: {
    doc: command({
      summary: 'Look up a type, a routine or a topic in the documentation',
      args: { name: arg.text({ max: 300 }) },
      budget: { seconds: INDEX_SECONDS + 5 },
      examples: [
        { input: 'doc Pair.freeze', output: /^method freeze\(Pair:D:\) — / },
        { input: 'doc Pair', output: /^class Pair: / },
        { input: 'doc elems', output: '"elems" could be Hash.elems, List.elems' },
      ],
      run: ({ name }, ctx) => explain(name.replace(/\s+/g, ' ').trim(), ctx),
    }),
  },
});
