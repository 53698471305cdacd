import type { IncomingMessage } from 'node:http';
import type { Served } from '../core/site.js';
import { plural } from '../base/phrases.js';

const MAX_BYTES = 16_384;
const FORM_TYPE = 'application/x-www-form-urlencoded';
const TOO_LARGE = { status: 413, error: `A form holds at most ${plural(MAX_BYTES, 'byte')}.` };

/** The fields of a posted form, or the refusal. It reads no further than the limit. */
export async function readForm(request: IncomingMessage): Promise<URLSearchParams | Served> {
  const { 'content-length': declared, 'content-type': type = FORM_TYPE } = request.headers;
  if (Number(declared) > MAX_BYTES) return TOO_LARGE;
  if (!type.toLowerCase().startsWith(FORM_TYPE)) return { status: 415, error: `Send the form as ${FORM_TYPE}.` };
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > MAX_BYTES) return TOO_LARGE;
      chunks.push(chunk);
    }
  } catch {
    return { status: 400, error: 'The form did not arrive whole.' };
  }
  return new URLSearchParams(Buffer.concat(chunks).toString());
}
