import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ReceivedRequest } from '../../api.js';
import { jsonIn, SMALL_BYTES } from './payload.js';

const SLICE_BYTES = 2 ** 18;

export type Forge = 'github' | 'gitlab' | 'gitea';

/** A request that knew the secret. */
export interface Delivery {
  forge: Forge;
  /** As the forge names it. */
  event: string;
  /** The same when it is delivered again. */
  id: string;
}

/** Nothing, unless the request has the right signature or token. */
export async function verify({ headers, body }: ReceivedRequest, secret: string): Promise<Delivery | undefined> {
  const header = (...names: string[]): string => names.map((name) => headers.get(name)).find(Boolean) ?? '';
  if (headers.has('x-gitlab-token')) {
    // Node reads the bytes of a header as Latin-1.
    if (!isSame(Buffer.from(header('x-gitlab-token'), 'latin1'), secret)) return undefined;
    // Events that one action causes share their UUID.
    const id = header('idempotency-key') || header('x-gitlab-event-uuid') + (await sign(body, secret));
    return { forge: 'gitlab', event: header('x-gitlab-event'), id };
  }
  // Gitea and Forgejo send GitHub's headers besides their own.
  const giteaEvent = header('x-forgejo-event', 'x-gitea-event');
  const offered = header('x-forgejo-signature', 'x-gitea-signature', 'x-hub-signature-256').replace(/^sha256=/, '');
  if (!offered) return undefined;
  // Of a form they sign only the JSON inside.
  const signed = giteaEvent && body.length <= SMALL_BYTES ? [body, jsonIn(body)] : [body];
  for (const bytes of new Set(signed)) {
    if (!isSame(offered, await sign(bytes, secret))) continue;
    // And they give a replay a new id.
    if (giteaEvent) return { forge: 'gitea', event: giteaEvent, id: offered };
    return { forge: 'github', event: header('x-github-event'), id: header('x-github-delivery') || offered };
  }
  return undefined;
}

async function sign(bytes: Uint8Array, secret: string): Promise<string> {
  const hmac = createHmac('sha256', secret);
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    if (at > 0) await nextTurn();
    hmac.update(bytes.subarray(at, at + SLICE_BYTES));
  }
  return hmac.digest('hex');
}

/** Digests are of one length, so the time taken tells nothing of the secret's. */
function isSame(offered: string | Buffer, wanted: string): boolean {
  const digestOf = (value: string | Buffer): Buffer => createHash('sha256').update(value).digest();
  return timingSafeEqual(digestOf(offered), digestOf(wanted));
}
