const FORMATTING = /\x03(?:\d\d?(?:,\d\d?)?)?|\x04(?:[\da-f]{6}(?:,[\da-f]{6})?)?|[\x02\x0f\x11\x16\x1d-\x1f]/gi;
const NICK_FIRST = /^(?:@([^\s:,]+)[:,]?|([^\s:,]+)[:,])\s*/;
const NICK_CHARACTER = /[\p{L}\p{N}_\-[\]\\^{}|`]/u;

/** What the bot answers to. */
interface Listener {
  nick: string;
  prefix: string;
  fold: (name: string) => string;
}

export interface Address {
  /** `prefix` may be meant for another bot; `direct` is surely meant for this one. */
  by: 'prefix' | 'direct';
  /** The line without its address. */
  text: string;
}

/** Removes IRC's colour and formatting codes. */
export function stripFormatting(text: string): string {
  return text.replace(FORMATTING, '');
}

/** Reads `nick: text`, `nick, text`, `@nick text` and `!text`. Where `alone` with the bot, every line is for it. */
export function parseAddress(line: string, { nick, prefix, fold }: Listener, alone: boolean): Address | undefined {
  const opening = NICK_FIRST.exec(line);
  const named = opening !== null && fold(opening[1] ?? opening[2] ?? '') === fold(nick);
  const text = named ? line.slice(opening[0].length) : line;
  const afterPrefix = text.startsWith(prefix) ? text.slice(prefix.length) : '';
  const prefixed = /^\S/.test(afterPrefix);
  if (named || alone) return { by: 'direct', text: prefixed ? afterPrefix : text };
  return prefixed ? { by: 'prefix', text: afterPrefix } : undefined;
}

/** Whether the nick stands in the line as a word of its own. */
export function mentions(line: string, { nick, fold }: Listener): boolean {
  const text = fold(line);
  const name = fold(nick);
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    if (!NICK_CHARACTER.test(text.charAt(at - 1) + text.charAt(at + name.length))) return true;
  }
  return false;
}

/** Reads a bridge's `<ann> text`. Bridges put zero-width characters in names, so that nobody is highlighted. */
export function parseRelayed(line: string): { nick: string; text: string } | undefined {
  const [, name = '', text = ''] = /^<[@+]?([^<>]{1,64})> +(.*)$/s.exec(line) ?? [];
  const nick = name.replace(/[\p{Cc}\p{Cf}]/gu, '').trim();
  return nick ? { nick: nick.replace(/\s+/g, '_'), text } : undefined;
}
