// A webhook on the bot's own server, which runs while `web` is configured.
// The sender posts a line of text to /hooks/announce, with its HMAC-SHA256 in hex in the header X-Signature.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { definePlugin, option } from 'eggnog-bot';

const MAX_BYTES = 300;

function isSigned(body: Uint8Array, signature: string, secret: string): boolean {
  const [wanted, given] = [createHmac('sha256', secret).update(body).digest(), Buffer.from(signature, 'hex')];
  return given.length === wanted.length && timingSafeEqual(given, wanted);
}

export default definePlugin({
  name: 'webhook',
  summary: 'Announces what a signed POST says',
  options: { secret: option.secret(), network: option.string(), channel: option.string() },
  pages: {
    '/hooks/announce': {
      title: 'Announce',
      async receive({ body, headers }, { options: { secret, network, channel }, say }) {
        if (body.length > MAX_BYTES) return { status: 413, error: `The limit is ${MAX_BYTES} bytes.` };
        if (!isSigned(body, headers.get('x-signature') ?? '', secret)) return { status: 401, error: 'Bad signature.' };
        const wasSent = await say(`News: ${new TextDecoder().decode(body).trim()}`, { network, channel });
        return wasSent ? 'Announced.' : { status: 503, error: 'Not sent. Try again later.' };
      },
    },
  },
});
