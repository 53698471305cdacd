import { BoundedMap } from '../base/bounded-map.js';
import type { Place } from '../contract/context.js';
import type { Network } from './network.js';
import type { Overrides } from './overrides.js';
import { firstPage } from './pager.js';
import type { Registry } from '../host/registry.js';
import { toOutput, type Output } from '../contract/reply.js';
import type { Origin, Services } from '../host/services.js';

const HELD_BYTES = 32 * 2 ** 20;
const HELD_MS = 60 * 60_000;

interface Held {
  rest: Output;
  userId: string | undefined;
  expiresAt: number;
  bytes: number;
}

/** The way out: filters, then the pager, then the network. It holds what is left of long replies for `more`. */
export class Outbox {
  /** Gives the address at which a whole long reply can be read. Set while the web server has a public URL. */
  publish: ((output: Output) => string) | undefined;
  readonly #held = new BoundedMap<string, Held>(HELD_BYTES, ({ bytes }) => bytes);

  constructor(
    private readonly services: Services,
    private readonly registry: Registry,
    private readonly overrides: Overrides,
  ) {}

  async send(network: Network, output: Output, place: Place, origin: Origin): Promise<boolean> {
    const disabled = this.overrides.disabled(network, place.channel);
    if (origin.plugin && disabled.includes(origin.plugin)) return false;
    const whole = output.continued ? output : this.#filter(output, place, disabled);
    const layout = network.layout(place);
    const lead = layout.isChat && whole.kind === 'list' && place.channel && place.nick ? `${place.nick}, ` : '';
    const { lines, rest } = firstPage(whole, layout, lead, () => this.#offer(whole, place, layout.isChat));
    if (lines.length === 0) return true;

    const key = heldKey(network, place);
    if (rest) {
      const expiresAt = this.services.clock.now() + HELD_MS;
      this.#held.set(key, { rest, userId: origin.userId, expiresAt, bytes: sizeOf(rest) });
    } else if (!origin.isRefusal && !origin.plugin) this.#held.delete(key);

    const waiting = origin.task.child('send queue');
    const isSent = await network.send({ place, lines, asker: origin.asker, isRefusal: origin.isRefusal ?? false });
    waiting.end({ lines: lines.length, sent: isSent });
    return isSent;
  }

  /** Takes what is left of a user's last reply in this place. Whoever takes over their nick gets nothing. */
  takeRest(network: Network, place: Place, userId: string): Output | undefined {
    const key = heldKey(network, place);
    const held = this.#held.get(key);
    if (!held || (held.userId ?? userId) !== userId) return undefined;
    this.#held.delete(key);
    return held.expiresAt > this.services.clock.now() ? held.rest : undefined;
  }

  #offer(whole: Output, place: Place, isChat: boolean): string {
    const command = place.channel && isChat ? `${this.services.settings.prefix}more` : 'more';
    const link = whole.continued ? undefined : this.publish?.(whole);
    return link ? `… (${command}, or ${link} )` : `… (${command})`;
  }

  #filter(output: Output, place: Place, disabled: readonly string[]): Output {
    for (const instance of this.registry.filters) {
      if (disabled.includes(instance.name)) continue;
      const context = { ...instance.context, place };
      const rewrite = (line: string): string[] => {
        const result = instance.plugin.filter?.(line, context);
        if (result === null) return [];
        if (result === undefined || typeof result === 'string') return [result ?? line];
        throw new TypeError('A filter returns a string or null, at once.');
      };
      const before = output;
      output =
        instance.attempt('filter', () => toOutput({ ...before, lines: before.lines.flatMap(rewrite) })) ?? before;
    }
    return output;
  }
}

function heldKey(network: Network, { channel = '', nick = '' }: Place): string {
  return `${network.name} ${network.fold(`${channel} ${nick}`)}`;
}

/** Roughly what it takes in memory. */
function sizeOf({ lines }: Output): number {
  return lines.reduce((bytes, line) => bytes + 2 * line.length + 32, 1000);
}
