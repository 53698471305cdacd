import { detached } from '../base/detached.js';
import type { Place } from '../contract/context.js';
import { toOutput, type Output } from '../contract/reply.js';
import { opensLikeCommand } from '../grammar/command-like.js';
import type { Registry } from '../host/registry.js';
import type { Sender, Services } from '../host/services.js';
import { HeldPages } from './held.js';
import type { Network } from './network.js';
import { firstPage, type Page } from './pager.js';
import type { RuleBook, Rules } from './rules.js';

/** Goes before every line of a page if one could be taken for a command, so that its columns still line up. */
const GUTTER = '│ ';
const WAITING = { replies: 100, milliseconds: 5 * 60_000 };

/** The way out: filters, then the pager, then the network. */
export class Outbox {
  /** Gives the address at which a whole long reply can be read. Set while the web server has a public URL. */
  publish: ((output: Output) => string) | undefined;
  readonly #held: HeldPages;
  /** What plugins said in `setup`, before the bot had joined. */
  readonly #waiting = new Set<{ place: Place; release: () => void }>();

  constructor(
    private readonly services: Pick<Services, 'clock' | 'logs' | 'isDryRun'>,
    private readonly networks: ReadonlyMap<string, Network>,
    private readonly registry: Registry,
    private readonly rules: RuleBook,
  ) {
    this.#held = new HeldPages(services.clock);
  }

  /** For what a plugin says by itself, to any network. */
  async say(output: Output, place: Place, sender: Sender): Promise<boolean> {
    const { logs, isDryRun } = this.services;
    if (sender.mayWait && !isDryRun && !this.#isReachable(place)) await this.#untilReachable(place);
    const network = this.networks.get(place.network);
    if (network) return this.send(network, output, place, sender);
    const known = [...this.networks.keys()].join(', ') || 'none';
    if (!isDryRun)
      logs.for(sender.plugin ?? 'bot').warn(`say: there is no network ${place.network}. The networks are: ${known}.`);
    return false;
  }

  async send(network: Network, output: Output, place: Place, sender: Sender): Promise<boolean> {
    const rules = this.rules.in(network.name, place.channel);
    const { asker, host, plugin, isRefusal = false } = sender;
    if (plugin && rules.disabled.includes(plugin)) return false;
    const whole = output.continued ? output : this.#filter(output, place, rules);
    const { lines, rest } = this.#layOut(network, whole, place, sender, rules.prefix);
    if (lines.length === 0) return true;
    if (rest) this.#held.hold(network, place, rest, sender);
    else if (!isRefusal && !plugin) this.#held.supersede(network, place, sender);

    const waiting = sender.task.child('send queue');
    const isSent = await network.send({ place, lines, asker, host, isRefusal, as: whole.as, needsProof: !!plugin });
    waiting.end({ lines: lines.length, sent: isSent });
    return isSent;
  }

  takeRest(network: Network, place: Place, person: string): Output | undefined {
    return this.#held.take(network, place, person);
  }

  /** Call it when the bot has connected or joined, and with `all` when it stops. */
  sendWaiting(all = false): void {
    for (const { place, release } of this.#waiting) {
      if (all || !this.networks.has(place.network) || this.#isReachable(place)) release();
    }
  }

  #isReachable({ network: name, channel }: Place): boolean {
    const network = this.networks.get(name);
    return !!network?.status().connected && (channel === undefined || network.isPresent(channel, network.nick));
  }

  async #untilReachable(place: Place): Promise<void> {
    if (this.#waiting.size >= WAITING.replies) return;
    await new Promise<void>((resolve) => {
      const release = (): void => {
        cancel();
        this.#waiting.delete(entry);
        resolve();
      };
      const cancel = this.services.clock.after(WAITING.milliseconds, release);
      const entry = { place, release };
      this.#waiting.add(entry);
    });
  }

  #layOut(network: Network, whole: Output, place: Place, { cause, isRefusal }: Sender, prefix: string): Page {
    const layout = network.layout(place);
    const channel = layout.isChat ? place.channel : undefined;
    const lead = channel && place.nick && whole.kind === 'list' ? `${place.nick}, ` : '';
    let offer: string | undefined;
    const pageAfter = (start: string): Page => {
      const page = firstPage(whole, layout, start, () => (offer ??= this.#offer(whole, channel ? prefix : '')));
      // A line may wait long in the queue.
      return layout.isChat ? { ...page, lines: page.lines.map(detached) } : page;
    };
    const page = pageAfter(lead);
    if (!channel || whole.as === 'action') return page;

    const isPresent = (nick: string): boolean => network.isPresent(channel, nick);
    // Behind a bridge anyone can take the name of a bot in the channel, or one like `!op`.
    const isImpostor = (nick: string): boolean => !!cause?.isRelayed && !isRefusal && isPresent(nick);
    const addressees = [place.nick, cause?.nick].flatMap((nick) =>
      nick && !isImpostor(nick) ? network.fold(nick) : [],
    );
    if (lead && addressees.includes(network.fold(place.nick ?? '')) && !cause?.isRelayed) return page;
    const audience = {
      prefix,
      isPresent,
      isAddressee: (nick: string) => addressees.includes(network.fold(nick)),
      mayBeAUsers: cause !== undefined,
      isBlock: whole.kind === 'block',
    };
    if (!whole.hasGutter && !page.lines.some((line) => opensLikeCommand(line, audience))) return page;
    const { lines, rest } = pageAfter(GUTTER + lead);
    return { lines, rest: rest && { ...rest, hasGutter: true } };
  }

  #offer(whole: Output, prefix: string): string {
    const link = whole.continued ? undefined : this.publish?.(whole);
    return link ? `… (${prefix}more, or ${link} )` : `… (${prefix}more)`;
  }

  #filter(output: Output, place: Place, rules: Rules): Output {
    for (const instance of this.registry.filters) {
      if (rules.disabled.includes(instance.name)) continue;
      const context = { ...instance.context, options: rules.options(instance.loaded), place };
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
