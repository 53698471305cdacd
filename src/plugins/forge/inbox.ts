import {
  table,
  type PageReply,
  type PluginContext,
  type ReceivedRequest,
  type StoreOf,
  type Table,
} from '../../api.js';
import { Backlog } from '../shared/announce/backlog.js';
import { oneLine } from '../shared/announce/lines.js';
import type { ForgeEvent } from './events.js';
import type { Options } from './options.js';
import { readReport, type jobs } from './report.js';
import { channelsFor, isWanted } from './routes.js';
import { verify } from './signature.js';

const MAX_DELIVERIES = 5000;
const MAX_CHANGES = 200;
const TWIN_MS = 5 * 60_000;
const WARNING_MS = 60_000;

export const store = {
  /** The ids of those that were announced. */
  deliveries: table<true>(),
  /** The latest news of each branch and tag, and the event that brought it. */
  changes: table<{ verb: string; event: string; at: number }>(),
  lines: table<string>(),
};

export type ForgeContext = PluginContext<Options, StoreOf<typeof store>, typeof jobs>;

/** Takes webhooks. Its answers show on the forge's page of recent deliveries, so they say why a channel heard nothing. */
export class Inbox {
  readonly backlog: Backlog;
  #warnedAt = -Infinity;

  constructor(private readonly ctx: ForgeContext) {
    this.backlog = new Backlog(ctx, ctx.store.lines);
  }

  async receive(request: ReceivedRequest): Promise<PageReply> {
    const { options, store } = this.ctx;
    const delivery = options.secret ? await verify(request, options.secret) : undefined;
    if (!delivery) return this.#refuse();
    const { scene, events } = await readReport(delivery, request.body, this.ctx);
    const id = oneLine(`${delivery.event} ${delivery.id}`);
    if (store.deliveries.has(id)) return 'Not announced: it was delivered before.';
    if (!scene.repo || events.length === 0) return 'Not announced: it is no event that I tell of.';
    const channels = channelsFor(scene, options.repos);
    if (channels.length === 0) {
      return `Not announced: plugins.forge.repos does not name this ${scene.isPublic ? '' : 'private '}repository.`;
    }
    keep(store.deliveries, id, true, MAX_DELIVERIES);
    const fresh = events.filter((one) => !this.#isTwin(one, scene.repo, delivery.event));
    const told = channels.filter((to) => {
      const lines = fresh.filter((one) => isWanted(one, this.ctx.optionsFor(to))).flatMap((one) => one.lines);
      if (lines.length > 0) this.backlog.add(to, lines);
      return lines.length > 0;
    });
    if (told.length > 0) return 'Accepted.';
    return `Not announced: ${fresh.length > 0 ? 'events or branches filters it out' : 'another event told of it'}.`;
  }

  #isTwin({ change }: ForgeEvent, repo: string, event: string): boolean {
    if (!change) return false;
    const { changes } = this.ctx.store;
    const [key, at] = [`${oneLine(repo)} ${change.ref}`, this.ctx.now()];
    const last = changes.get(key);
    const isTwin = last?.verb === change.verb && last.event !== event && at - last.at < TWIN_MS;
    if (!isTwin) keep(changes, key, { verb: change.verb, event, at }, MAX_CHANGES);
    return isTwin;
  }

  #refuse(): PageReply {
    if (this.ctx.now() - this.#warnedAt >= WARNING_MS) {
      this.#warnedAt = this.ctx.now();
      this.ctx.log.warn('Refused a webhook that does not have plugins.forge.secret');
    }
    return { status: 401, error: 'Unauthorized' };
  }
}

/** Sets a row, and forgets the oldest once there are too many. */
function keep<T>(rows: Table<T>, key: string, value: T, max: number): void {
  rows.set(key, value);
  for (const oldest of rows.keys()) {
    if (rows.size <= max) break;
    rows.delete(oldest);
  }
}
