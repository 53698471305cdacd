import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { UserError, type PluginContext } from '../../api.js';
import type { Download } from './job.js';

const ACCEPT = 'application/atom+xml, application/rss+xml, application/feed+json, application/xml;q=0.9, */*;q=0.8';

/** What a server gave to tell versions apart. */
export interface Version {
  etag?: string;
  modified?: string;
}

/** An error status, with what the server said of when to come back. */
export class Refusal extends UserError {
  constructor(
    status: number,
    readonly retryAfter: string | null,
  ) {
    super(status === 429 ? 'Its server wants fewer requests (429).' : `Its server answers with error ${status}.`);
  }
}

/** Resolves to nothing if the feed is still at this version. */
export async function download(
  url: string,
  { etag, modified }: Version,
  { fetch, signal }: Pick<PluginContext, 'fetch'> & { signal: AbortSignal },
): Promise<(Download & { version: Version }) | undefined> {
  const asked = {
    Accept: ACCEPT,
    ...(etag && { 'If-None-Match': etag }),
    ...(modified && { 'If-Modified-Since': modified }),
  };
  const { ok, status, headers, body, url: address } = await fetch(url, { headers: asked, signal });
  if (status === 304 && (etag ?? modified)) return undefined;
  if (!ok || !body) {
    body?.cancel().catch(() => {});
    throw new Refusal(status, headers.get('retry-after'));
  }
  // Packed as it arrives, off the main thread, so that handing it to the worker is no large copy.
  const gzipped = await pipeline(body, createGzip({ level: 1 }), buffer);
  const version = { etag: headers.get('etag') ?? undefined, modified: headers.get('last-modified') ?? undefined };
  return { gzipped, contentType: headers.get('content-type'), address: address || url, version };
}
