import { Deadline } from '../host/deadline.js';
import type { Instance } from '../host/instance.js';
import {
  matchPath,
  type Page,
  type PageContext,
  type PageReply,
  type PageRequest,
  type ReceivedRequest,
} from '../contract/pages.js';
import type { Registry } from '../host/registry.js';
import type { Services } from '../host/services.js';
import { Interruption, outcomeOf, type Outcome } from '../observe/stats.js';
import type { Task } from '../observe/trace.js';
import type { Work } from '../host/workers/order.js';
import { requestFor, toReceipt, toServed, type Served, type Visit } from './visit.js';

const NOT_FOUND = { status: 404, error: 'There is no page at this address.' };
const ASKER = 'web';
// One that runs, and as many as the pool lets one asker have waiting.
const MAX_JOBS = 12;
const STATUS_OF: Record<Outcome, number> = {
  ok: 200,
  refused: 400,
  failed: 500,
  timeout: 503,
  memory: 503,
  cancelled: 503,
};

interface Found {
  instance: Instance;
  pattern: string;
  page: Page;
}

/** The plugins' pages. It knows no HTTP server, so the test kit visits them in the same way. */
export class Site {
  #jobs = 0;

  constructor(
    private readonly services: Services,
    private readonly registry: Registry,
  ) {}

  menu(hasToken: boolean): { path: string; title: string; summary: string }[] {
    const pages = this.#pages();
    return pages.flatMap((found) => {
      const { pattern: path, page } = found;
      const isShown = !path.includes(':') && (hasToken || !page.needsToken);
      const isServed = found === preferred(pages.filter(({ pattern }) => matchPath(pattern, path)));
      return page.summary && isShown && isServed ? [{ path, title: page.title ?? path, summary: page.summary }] : [];
    });
  }

  /** Never rejects: a plugin's fault is logged, and becomes an error page. */
  async serve(visit: Visit): Promise<Served> {
    const found = await this.#find(visit.path);
    if (!found) return NOT_FOUND;
    const refusal = found.page.needsToken && (visit.checkToken ? visit.checkToken() : NOT_FOUND);
    if (refusal) return refusal;
    const request = await requestFor(found.page, found.params, visit);
    if ('status' in request) return request;
    // A reload may have replaced the plugin while the body arrived.
    const current = await this.#find(visit.path);
    const isSame = current?.instance.name === found.instance.name && current.pattern === found.pattern;
    return isSame ? this.#call(current, visit.method, request) : NOT_FOUND;
  }

  async #find(path: string): Promise<(Found & Pick<PageRequest, 'params'>) | undefined> {
    await this.registry.paused;
    const fitting = this.#pages().flatMap((found) => {
      const params = matchPath(found.pattern, path);
      return params ? [{ ...found, params }] : [];
    });
    return preferred(fitting);
  }

  #pages(): Found[] {
    return this.registry.instances.flatMap((instance) =>
      Object.entries(instance.plugin.pages ?? {}).map(([pattern, page]) => ({ instance, pattern, page })),
    );
  }

  async #call(
    { instance, pattern, page }: Found,
    method: string,
    request: PageRequest | ReceivedRequest,
  ): Promise<Served> {
    const label = `${method} ${pattern}`;
    const task = this.services.tracer.start(label, instance.name, { web: true });
    const { failures } = instance.storage;
    const deadline = new Deadline();
    let outcome: Outcome = 'ok';
    try {
      const context = this.#context(instance, deadline.signal, task);
      const result =
        'body' in request
          ? instance.enter(page.receive, request, context)
          : instance.enter(method === 'POST' ? page.post : page.get, request, context);
      const reply = await deadline.wait(result, instance.seconds, this.services.clock);
      await instance.saved(failures, task);
      return ('body' in request ? toReceipt : toServed)(reply as PageReply, page, request.base);
    } catch (error) {
      outcome = outcomeOf(error);
      return { status: STATUS_OF[outcome], error: instance.explain(label, error).message };
    } finally {
      task.end({ outcome });
    }
  }

  #context(instance: Instance, signal: AbortSignal, task: Task): PageContext {
    const isolate = async (work: Work): Promise<unknown> => {
      if (this.#jobs >= MAX_JOBS) throw new Interruption('cancelled', 'I am too busy just now. Try again in a moment.');
      this.#jobs++;
      return instance.isolate(work, { asker: ASKER, signal, task }).finally(() => this.#jobs--);
    };
    return { ...instance.context, signal, jobs: instance.jobs(isolate), task: (name, step) => task.run(name, step) };
  }
}

/** An added plugin's page wins over a built-in's. */
function preferred<F extends Found>(fitting: F[]): F | undefined {
  return fitting.find(({ instance }) => !instance.loaded.isBuiltIn) ?? fitting[0];
}
