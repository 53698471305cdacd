import { createHash, timingSafeEqual } from 'node:crypto';

/** Compares digests, which are of one length, so the time taken tells nothing of the secret. */
export function isSameSecret(offered: string | Uint8Array, secret: string): boolean {
  const digestOf = (value: string | Uint8Array): Buffer => createHash('sha256').update(value).digest();
  return timingSafeEqual(digestOf(offered), digestOf(secret));
}
