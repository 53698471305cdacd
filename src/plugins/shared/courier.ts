import { block, BoundedMap, perBot, type Place, type PluginContext } from '../../api.js';

/** Even in four-byte characters, this much fits in a block that goes out whole. */
export const MAX_TEXT_LENGTH = 450;
const MAX_REMEMBERED = 20_000;

// A line may wait in the send queue across a reload. One that was sent is remembered, as a full disk undoes deletions.
const progressOf = perBot(() => new BoundedMap<string, 'sending' | 'sent'>(MAX_REMEMBERED));

/**
 * Says a stored line to someone, unless it is on its way or was sent before.
 * Resolves to whether it has gone out, and so may be deleted.
 */
export async function deliverOnce(ctx: PluginContext, id: string, text: string, to: Place): Promise<boolean> {
  const progress = progressOf(ctx);
  if (progress.get(id)) return progress.get(id) === 'sent';
  progress.set(id, 'sending');
  let isSent = false;
  try {
    // A block, so that no part of it is left behind for `more`.
    isSent = await ctx.say(block(to.channel ? `${to.nick}, ${text}` : text), to);
    return isSent;
  } finally {
    if (isSent) progress.set(id, 'sent');
    else progress.delete(id);
  }
}

/** Piped lines as one. */
export function onOneLine(text: string): string {
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter(Boolean).join(' · ');
}
