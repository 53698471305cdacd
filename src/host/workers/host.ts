// Entry point of the process around one worker thread. A thread alone is not enough: its heap limit does not count
// buffers, and one large allocation past that limit aborts the whole process that it is in.
import { setPriority } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Report } from './order.js';

const MEMORY_CHECK_MS = 10;
const megabytes = Number(process.argv[2]);
const report = (message: Report): void => void process.send?.(message);

try {
  // Enough to give way to the bot, and not so much that a busy machine starves it. The thread inherits this.
  setPriority(3);
} catch {
  // Not allowed here, or lower already.
}

const thread = new Worker(new URL('./worker-thread.js', import.meta.url), {
  resourceLimits: { maxOldGenerationSizeMb: megabytes },
});
let ceiling = Infinity;

thread.once('online', () => (ceiling = process.memoryUsage.rss() + megabytes * 2 ** 20));
thread.on('message', report);
thread.on('error', (error: NodeJS.ErrnoException) => {
  report(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? { type: 'memory' } : { type: 'failed', stack: `${error.stack}` });
});
thread.on('exit', () => process.disconnect());
setInterval(() => {
  if (process.memoryUsage.rss() > ceiling) report({ type: 'memory' });
}, MEMORY_CHECK_MS);

process.on('message', (order) => thread.postMessage(order));
// However the bot ended, and whatever the thread is stuck in.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
if (!process.connected) process.exit();
