import type { Capabilities } from 'irc-framework';
import type { Features } from './features.js';
import type { Fences } from './fences.js';
import type { NickKeeper } from './nick.js';
import type { Roster } from './roster.js';
import type { SendQueue } from './send-queue.js';

/** A session, as its own parts see it. */
export interface SessionView {
  readonly features: Features;
  readonly roster: Roster;
  readonly queue: SendQueue;
  readonly fences: Fences;
  readonly caps: Capabilities;
  readonly nick: NickKeeper;
  readonly followsAccounts: boolean;
  roomFor(target: string): number;
  noteAccount(nick: string, account: string | undefined): void;
}
