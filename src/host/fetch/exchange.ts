import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { LookupFunction } from 'node:net';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { UserError } from '../../base/user-error.js';
import type { Hop } from './hop.js';

const MAX_MEGABYTES = 10;
// A short body ends by itself, so a caller who wants only the status frees the connection too.
const READ_AHEAD_BYTES = 65_536;
const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** Sends one request on a connection of its own, which ends when `signal` aborts. */
export function exchange(hop: Hop, lookup: LookupFunction | undefined, signal: AbortSignal): Promise<IncomingMessage> {
  const { url, method, headers, body } = hop;
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const options = { method, headers, lookup, agent: false, maxHeaderSize: 65_536 };
    const request = (url.protocol === 'https:' ? https : http).request(url, options, resolve);
    signal.addEventListener('abort', () => request.destroy());
    request.on('error', reject).on('close', () => reject(new Error('The connection closed.')));
    request.end(body);
  });
}

export function headersOf({ headersDistinct }: IncomingMessage): Headers {
  return new Headers(Object.entries(headersDistinct).flatMap(([name, all = []]) => all.map((one) => [name, one])));
}

/** The body, decompressed no faster than it is read. `end` is told when it is over, and may reword a failure. */
export function bodyOf(message: IncomingMessage, end: (error?: unknown) => unknown): ReadableStream<Uint8Array> {
  const decoder = DECODERS.get(message.headers['content-encoding']?.toLowerCase() ?? '');
  const source: Readable = decoder ? pipeline(message, decoder(), () => {}) : message;
  const chunks = source[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
  let bytes = 0;

  async function pull(stream: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    try {
      const { value } = await chunks.next();
      bytes += value?.length ?? 0;
      if (bytes > MAX_MEGABYTES * 2 ** 20) throw new UserError(`That is too large: the limit is ${MAX_MEGABYTES} MB.`);
      if (value) return stream.enqueue(value);
      end();
      stream.close();
    } catch (error) {
      stream.error(end(error));
    }
  }

  const readAhead = new ByteLengthQueuingStrategy({ highWaterMark: READ_AHEAD_BYTES });
  return new ReadableStream<Uint8Array>({ pull, cancel: () => void end() }, readAhead);
}
