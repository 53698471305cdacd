import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import type { PluginContext } from '../../api.js';
import type { ForgeEvent, Scene } from './events.js';
import { fromGitHub } from './github.js';
import { fromGitLab } from './gitlab.js';
import { jsonIn, Payload, SMALL_BYTES } from './payload.js';
import type { Delivery } from './signature.js';

export interface Report {
  scene: Scene;
  events: ForgeEvent[];
}

export const jobs = { report: (delivery: Delivery, gzipped: Uint8Array) => toReport(delivery, gunzipSync(gzipped)) };

/** What a delivery tells. A large one goes to a worker, packed off the main thread so that this is no large copy. */
export async function readReport(
  delivery: Delivery,
  body: Uint8Array,
  ctx: PluginContext<unknown, unknown, typeof jobs>,
): Promise<Report> {
  if (body.length <= SMALL_BYTES) return toReport(delivery, body);
  return ctx.jobs.report(delivery, await promisify(gzip)(body, { level: 1 }));
}

function toReport({ forge, event }: Delivery, body: Uint8Array): Report {
  const payload = Payload.parse(jsonIn(body));
  return forge === 'gitlab' ? fromGitLab(event, payload) : fromGitHub(event, payload, forge === 'gitea');
}
