import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, type Logger } from '../observe/logger.js';
import { UserError } from '../base/user-error.js';
import { JournalAdapter, type State } from './adapter.js';
import { tryLock, type Unlock } from './lock.js';
import { readState } from './read.js';
import { Store } from './store.js';

const LOCK_TRIES = 6;

class FolderInUse extends UserError {}

/** Takes the state folder, or says who has it. It waits a moment, for an `eval` to end or a killed bot to be gone. */
export async function lockState(dir: string): Promise<Unlock> {
  for (let tries = 1; ; tries++) {
    const unlock = await tryLock(dir).catch((error: unknown) => {
      throw new UserError(`The state folder ${dir} cannot be used: ${messageOf(error)}. Set stateDir to another.`);
    });
    if (unlock) return unlock;
    if (tries === LOCK_TRIES) {
      throw new FolderInUse(
        `Another Eggnog is running on ${dir}, which is locked. Stop it first, or use another stateDir.`,
      );
    }
    await sleep(20 + 100 * Math.random());
  }
}

/** Opens the state for this process alone. */
export async function openStore(dir: string, log: Logger): Promise<Store> {
  const unlock = await lockState(dir);
  const adapter = new JournalAdapter(dir, log, () => store.settled());
  const store: Store = new Store(
    {
      read: () => adapter.read(),
      write: (state) => adapter.write(state),
      close: (tables) => adapter.close(tables).finally(unlock),
    },
    log,
  );
  await store.load().catch(async (error: unknown) => {
    await unlock();
    throw error;
  });
  return store;
}

/** Opens a copy of the state, whose changes are never saved. */
export async function openCopy(dir: string, log: Logger): Promise<Store> {
  const nothing = (): Promise<void> => Promise.resolve();
  const read = async (): Promise<State> => ({ tables: (await readState(dir)).tables, changes: [] });
  const store = new Store({ read, write: nothing, close: nothing }, log);
  await store.load();
  return store;
}

/** Opens the state if it can be had, else a copy that warns at its first change. */
export async function openStoreOrCopy(dir: string, log: Logger): Promise<Store> {
  try {
    return await openStore(dir, log);
  } catch (error) {
    // Damage is reported by this reading too.
    const copy = await openCopy(dir, log);
    const reason = error instanceof FolderInUse ? `A bot is running on ${dir}.` : messageOf(error);
    copy.isCopy = true;
    copy.onChange = () => {
      copy.onChange = undefined;
      log.warn(`${reason} This is a copy of its state, so changes made here are not saved.`);
    };
    return copy;
  }
}
