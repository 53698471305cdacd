// Entry point of the process around one worker thread. A thread alone is not enough: its heap limit does not count
// buffers, and one large allocation past that limit aborts the whole process that it is in.
import { writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';
import { Worker } from 'node:worker_threads';
import { LEFTOVER_MB, type Instruction, type Report } from './messages.js';

const MEMORY_CHECK_MS = 10;
const REPORTED_STEP_MB = 4;
// Newer Nodes would by themselves let short-lived garbage fill most of a budget.
const YOUNG_HEAP_MB = 48;

const [threadFile = '', budget] = process.argv.slice(2);
const megabytes = Number(budget);
const resident = (): number => process.memoryUsage.rss() / 2 ** 20;
const report = (message: Report): void => void process.send?.(message);

function ifAllowed(ask: () => void): void {
  try {
    ask();
  } catch {
    // Not on this system, or not for this user.
  }
}

// Enough to give way to the bot, and not so much that a busy machine starves it. The thread inherits this.
ifAllowed(() => setPriority(3));
const thread = new Worker(threadFile, {
  // Joined up below, while the thread is starting.
  stdout: true,
  stderr: true,
  resourceLimits: { maxOldGenerationSizeMb: megabytes + LEFTOVER_MB, maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
});
for (const output of [thread.stdout, thread.stderr]) output.pipe(process.stderr);
// Should the machine run out of memory all the same, Linux ends a worker rather than the bot.
ifAllowed(() => writeFileSync('/proc/self/oom_score_adj', '1000'));

let ceiling = Infinity;
let reported = 0;
let isBusy = false;

function checkMemory(): void {
  const now = resident();
  if (now > ceiling) report({ type: 'memory' });
  else if (Math.abs(now - reported) >= REPORTED_STEP_MB) report({ type: 'size', megabytes: (reported = now) });
}

/** Each job's budget counts from here, so that it does not pay for what earlier ones left. */
function setCeiling(): void {
  ceiling = resident() + megabytes;
}

thread.once('online', setCeiling);
thread.on('message', (message: Report) => {
  if (message.type === 'finished') {
    isBusy = false;
    checkMemory();
  }
  report(message);
});
thread.on('error', (error: NodeJS.ErrnoException) => {
  report(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? { type: 'memory' } : { type: 'failed', stack: `${error.stack}` });
});
thread.on('exit', () => process.disconnect());
setInterval(checkMemory, MEMORY_CHECK_MS);

process.on('message', (instruction: Instruction) => {
  if (!isBusy) setCeiling();
  isBusy = true;
  thread.postMessage(instruction);
});
// However the bot ended, and whatever the thread is stuck in.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
if (!process.connected) process.exit();
