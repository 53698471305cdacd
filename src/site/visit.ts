import { plural } from '../base/phrases.js';
import { isHtml, type Content } from '../contract/html.js';
import type { Page, PageReply, PageRequest, ReceivedRequest } from '../contract/pages.js';

const FORM_TYPE = 'application/x-www-form-urlencoded';
const MAX_FORM_BYTES = 16_384;
// GitHub sends up to 25 MB.
const MAX_BODY_MEGABYTES = 32;

/** Reads no further than `maxBytes`, and gives nothing for a body that is longer. */
export type ReadBody = (maxBytes: number) => Promise<Uint8Array | Served | undefined>;

/** A request, as the web server or the test kit brings it. */
export interface Visit extends Omit<ReceivedRequest, 'params' | 'body'> {
  method: string;
  /** As it stands in the address, without the base and the query. */
  path: string;
  readBody: ReadBody;
  /** Gives the refusal, unless the request has `web.token`. Absent while there is none. */
  checkToken?: () => Served | undefined;
}

/** A page's reply in the forms that are sent. */
export type Served =
  | { status: number; title: string; body: Content; style?: string }
  | { status: number; text: string; retrySeconds?: number }
  | { status: 303; redirect: string }
  | { status: number; error: string; retrySeconds?: number; allow?: string };

/** What the page is given, or the refusal. A body is read only for a page that takes it. */
export async function requestFor(
  { get, post, receive }: Page,
  params: PageRequest['params'],
  { method, headers, query, visitor, base, readBody }: Visit,
): Promise<PageRequest | ReceivedRequest | Served> {
  const common = { params, query, visitor, base };
  if (get && (method === 'GET' || method === 'HEAD')) return { ...common, form: new URLSearchParams() };
  if (method !== 'POST' || !(post ?? receive)) {
    const allow = [get && 'GET, HEAD', (post ?? receive) && 'POST'].filter(Boolean).join(', ');
    return { status: 405, error: `This page takes only ${allow}.`, allow };
  }
  const isForm = post && (headers.get('content-type') ?? FORM_TYPE).toLowerCase().startsWith(FORM_TYPE);
  if (!isForm && !receive) return { status: 415, error: `Send the form as ${FORM_TYPE}.` };
  const body = await readBody(isForm ? MAX_FORM_BYTES : MAX_BODY_MEGABYTES * 2 ** 20);
  if (!body && isForm) return { status: 413, error: `A form holds at most ${plural(MAX_FORM_BYTES, 'byte')}.` };
  if (!body) return { status: 413, error: `A request holds at most ${MAX_BODY_MEGABYTES} MB.` };
  if ('status' in body) return body;
  return isForm ? { ...common, form: new URLSearchParams(Buffer.from(body).toString()) } : { ...common, body, headers };
}

/** What `receive` answers is read by a program, so text gets no page around it. */
export function toReceipt(reply: PageReply | undefined, page: Page, base: string): Served {
  if (reply === undefined) return { status: 204, text: '' };
  const served = toServed(reply, page, base);
  if ('error' in served) return { status: served.status, text: served.error, retrySeconds: served.retrySeconds };
  return 'body' in served && typeof served.body === 'string' ? { status: served.status, text: served.body } : served;
}

export function toServed(reply: PageReply, { title = '', style }: Page, base: string): Served {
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
