import type { Clock } from '../base/clock.js';
import type { Place } from '../contract/context.js';
import type { Network } from './network.js';

const MAX_WAITING = 100;
const LONGEST_WAIT_MS = 5 * 60_000;

/** Holds back what plugins say in `setup` until the bot has arrived where it is meant for. */
export class Arrivals {
  readonly #waiting = new Map<() => void, Place>();

  constructor(
    private readonly networks: ReadonlyMap<string, Network>,
    private readonly clock: Clock,
  ) {}

  /** Resolves once the bot can speak there, or has waited long enough. */
  async at(place: Place): Promise<void> {
    if (this.#isReachable(place) || this.#waiting.size >= MAX_WAITING) return;
    await new Promise<void>((resolve) => {
      const release = (): void => {
        cancel();
        this.#waiting.delete(release);
        resolve();
      };
      const cancel = this.clock.after(LONGEST_WAIT_MS, release);
      this.#waiting.set(release, place);
    });
  }

  /** Call it when the bot has connected or joined. */
  check(): void {
    for (const [release, place] of this.#waiting) {
      if (!this.networks.has(place.network) || this.#isReachable(place)) release();
    }
  }

  giveUp(): void {
    for (const release of this.#waiting.keys()) release();
  }

  #isReachable({ network: name, channel }: Place): boolean {
    const network = this.networks.get(name);
    return !!network?.status().connected && (channel === undefined || network.isPresent(channel, network.nick));
  }
}
