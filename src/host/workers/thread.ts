// Entry point of the worker thread, which does isolated work one order at a time.
import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { UserError } from '../../base/user-error.js';
import { importPlugin } from '../import-plugins.js';
import { perform, type Order, type Report } from './order.js';

const report = (message: Report): void => parentPort?.postMessage(message);

async function fill(order: Order): Promise<void> {
  try {
    const plugin = await importPlugin(order.module, order.plugin);
    if (!plugin) throw new Error(`${order.plugin} has another name when it is loaded in a worker.`);
    report({ type: 'started' });
    report({ type: 'done', value: serialize(await perform(plugin, order.work)) });
  } catch (error) {
    report(
      error instanceof UserError
        ? { type: 'refused', message: error.message }
        : { type: 'failed', stack: inspect(error) },
    );
  }
}

parentPort?.on('message', (bytes: Uint8Array) => void fill(deserialize(bytes) as Order));
