import { Deadline } from '../host/deadline.js';
import { isHtml, type Content } from '../contract/html.js';
import type { Instance } from '../host/instance.js';
import { matchPath, type Page, type PageContext, type PageReply, type PageRequest } from '../contract/pages.js';
import type { Registry } from '../host/registry.js';
import type { Services } from '../host/services.js';
import { Interruption, outcomeOf, type Outcome } from '../observe/stats.js';
import type { Task } from '../observe/trace.js';
import type { Work } from '../host/workers/order.js';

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

interface Visit extends Omit<PageRequest, 'params'> {
  method: string;
  /** As it stands in the address, without the base and the query. */
  path: string;
}

/** A page's reply in the forms that are sent. */
export type Served =
  | { status: number; title: string; body: Content; style?: string }
  | { status: 303; redirect: string }
  | { status: number; error: string; retrySeconds?: number; allow?: string };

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

  menu(): { path: string; title: string; summary: string }[] {
    return this.#pages().flatMap(({ pattern: path, page: { title, summary } }) =>
      summary && !path.includes(':') ? [{ path, title, summary }] : [],
    );
  }

  /** Never rejects: a plugin's fault is logged, and becomes an error page. */
  async serve({ method, path, ...request }: Visit): Promise<Served> {
    await this.registry.paused;
    for (const found of this.#pages()) {
      const params = matchPath(found.pattern, path);
      if (params) return this.#call(found, method, { ...request, params });
    }
    return { status: 404, error: 'There is no page at this address.' };
  }

  #pages(): Found[] {
    return this.registry.instances.flatMap((instance) =>
      Object.entries(instance.plugin.pages ?? {}).map(([pattern, page]) => ({ instance, pattern, page })),
    );
  }

  async #call({ instance, pattern, page }: Found, method: string, request: PageRequest): Promise<Served> {
    const run = method === 'POST' ? page.post : method === 'GET' || method === 'HEAD' ? page.get : undefined;
    if (!run) {
      const allow = [page.get && 'GET, HEAD', page.post && 'POST'].filter(Boolean).join(', ');
      return { status: 405, error: `This page takes only ${allow}.`, allow };
    }
    const label = `${method} ${pattern}`;
    const task = this.services.tracer.start(label, instance.name, { web: true });
    const { failures } = instance.storage;
    const deadline = new Deadline();
    let outcome: Outcome = 'ok';
    try {
      const result = instance.enter(run, request, this.#context(instance, deadline.signal, task));
      const reply = await deadline.wait(result, instance.seconds, this.services.clock);
      await instance.saved(failures, task);
      return toServed(reply as PageReply, page, request.base);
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

function toServed(reply: PageReply, { title, style }: Page, base: string): Served {
  if (typeof reply === 'string' || isHtml(reply)) return { status: 200, title, style, body: reply };
  if (typeof reply === 'object' && reply !== null) {
    if ('error' in reply) return reply;
    if ('body' in reply) return { status: reply.status ?? 200, title: reply.title ?? title, style, body: reply.body };
    // Parsing escapes what a header cannot hold, and shows up each way of writing another host.
    const { origin, pathname, search, hash } = new URL(reply.redirect, 'http://here');
    const isLocal = origin === 'http://here' && reply.redirect?.startsWith('/') && !pathname.startsWith('//');
    if (isLocal) return { status: 303, redirect: base + pathname + search + hash };
  }
  throw new TypeError('A page returns html`…`, a string, { body }, { redirect: "/path" } or { error, status }.');
}
