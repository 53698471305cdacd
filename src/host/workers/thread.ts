// Entry point of the worker thread, which does isolated work one order at a time.
import { inspect } from 'node:util';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort } from 'node:worker_threads';
import { UserError } from '../../base/user-error.js';
import { importPlugin } from '../import-plugins.js';
import { LEFTOVER_MB, type Instruction, type Report } from './messages.js';
import { perform, type Order } from './order.js';
import { Assembly, piecesOf } from './pieces.js';

const report = (message: Report): void => parentPort?.postMessage(message);
let incoming = new Assembly();
let collectGarbage: (() => void) | undefined;

/** Sends the result, or resolves to the refusal. */
async function fill(): Promise<string | undefined> {
  const order = incoming.value as Order;
  incoming = new Assembly();
  const plugin = await importPlugin(order.module, order.plugin);
  if (!plugin) throw new Error(`${order.plugin} has another name when it is loaded in a worker.`);
  report({ type: 'started' });
  try {
    for (const bytes of piecesOf(await perform(plugin, order.work))) report({ type: 'piece', bytes });
    return undefined;
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

function holdsMuch(): boolean {
  const { used_heap_size: heap, external_memory: buffers } = getHeapStatistics();
  return heap + buffers > LEFTOVER_MB * 2 ** 20;
}

/** Clears away what a large job left, and tells whether too much remains. */
function isSpent(): boolean {
  if (!holdsMuch()) return false;
  // Only now, since a Node that starts with this flag cannot use its own compiled code.
  if (!collectGarbage) setFlagsFromString('--expose-gc');
  collectGarbage ??= runInNewContext('gc') as () => void;
  collectGarbage();
  return getHeapStatistics().used_heap_size > LEFTOVER_MB * 2 ** 20;
}

parentPort?.on('message', (instruction: Instruction) => {
  if (instruction.type === 'piece') return incoming.add(instruction.bytes);
  fill().then(
    (refusal) => report({ type: 'finished', refusal, isSpent: isSpent() }),
    (error: unknown) => report({ type: 'failed', stack: inspect(error) }),
  );
});
