import { clip } from '../../base/phrases.js';
import { UserError } from '../../base/user-error.js';

const MAX_ADDRESS_LENGTH = 8000;
const REDIRECTS = [301, 302, 303, 307, 308];
// Any other header may be a credential, whatever its name.
const HARMLESS = /^(accept(-.*)?|content-type|if-none-match|if-modified-since|range|user-agent)$/;

/** One request. Each redirect makes another. */
export interface Hop {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: Buffer | undefined;
}

export async function firstHop(address: string | URL, init: RequestInit, userAgent: string): Promise<Hop> {
  const { url, login } = parseAddress(String(address));
  // Request knows every form that a method, headers and a body may take.
  const request = new Request(url, { method: init.method, headers: init.headers, body: init.body, duplex: 'half' });
  const headers = {
    accept: '*/*',
    'accept-encoding': 'gzip, br',
    'user-agent': userAgent,
    ...(login && { authorization: `Basic ${login.toString('base64')}` }),
    ...Object.fromEntries(request.headers),
  };
  const body = request.body ? Buffer.from(await request.arrayBuffer()) : undefined;
  return { url, method: request.method, headers, body };
}

/** The request that this answer asks for, if it is a redirect. */
export function nextHop(hop: Hop, status: number, location: string | undefined): Hop | undefined {
  if (location === undefined || !REDIRECTS.includes(status)) return undefined;
  // Node reads the bytes of a header as Latin-1.
  const { url } = parseAddress(Buffer.from(location, 'latin1').toString(), hop.url);
  const headers = Object.fromEntries(Object.entries(hop.headers).filter(([name]) => HARMLESS.test(name)));
  const becomesGet = status === 303 ? hop.method !== 'HEAD' : status < 303 && hop.method === 'POST';
  if (!becomesGet) return { ...hop, url, headers };
  delete headers['content-type'];
  return { url, method: 'GET', headers, body: undefined };
}

/** Takes a user name and password out of the address, since a relative redirect would inherit them. */
function parseAddress(address: string, base?: URL): { url: URL; login?: Buffer } {
  const url = address.length <= MAX_ADDRESS_LENGTH && URL.parse(address, base?.href);
  if (!url) throw new UserError(base ? 'It redirects to a broken address.' : 'That is not a web address.');
  if (!/^https?:$/.test(url.protocol)) {
    throw new UserError(`I fetch only http and https, not ${clip(url.protocol.slice(0, -1))}.`);
  }
  const login = url.username || url.password ? unescaped(`${url.username}:${url.password}`) : undefined;
  return { url: Object.assign(url, { username: '', password: '', hash: '' }), login };
}

function unescaped(text: string): Buffer {
  const bytes = text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1');
}
