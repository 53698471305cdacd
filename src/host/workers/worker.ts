import { fork, type ChildProcess } from 'node:child_process';
import { deserialize, serialize } from 'node:v8';
import { UserError } from '../../base/user-error.js';
import { outOfTime } from '../deadline.js';
import { packageFile } from '../../base/package-file.js';
import { Interruption } from '../../observe/stats.js';
import type { Task } from '../../observe/trace.js';
import type { Order, Report } from './order.js';

const LOADING_SECONDS = 15;

/** The bot's end of one worker. */
export class Worker {
  isAlive = true;
  readonly #process: ChildProcess;
  #isNew = true;
  #listener: ((report: Report) => void) | undefined;

  constructor(readonly megabytes: number) {
    this.#process = fork(packageFile('dist/worker-host.js'), [String(megabytes)], {
      execArgv: [],
      serialization: 'advanced',
      // What a plugin prints goes to the log, never among the results on stdout.
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    this.#process.on('message', (report: Report) => {
      if (report.type === 'memory') this.kill();
      this.#listener?.(report);
    });
    const lost = (report: Report): void => {
      this.isAlive = false;
      this.#listener?.(report);
    };
    this.#process.on('error', (error) => lost({ type: 'failed', stack: `${error.stack}` }));
    this.#process.on('close', (code, signal) => {
      // V8 aborts when a single allocation does not fit.
      const ranOut = signal === 'SIGABRT' || signal === 'SIGTRAP';
      lost(ranOut ? { type: 'memory' } : { type: 'failed', stack: `The worker ended (${signal ?? code}).` });
    });
  }

  /** The time counts from when the plugin is loaded. Past a budget, or once cancelled, the worker is dead. */
  run(order: Order, seconds: number, task: Task, signal?: AbortSignal): Promise<unknown> {
    if (this.#isNew) void task.run('start a worker', () => this.#firstSign());
    this.#isNew = false;
    let timer: NodeJS.Timeout | undefined;
    let cancel = (): void => {};
    const result = new Promise((resolve, reject) => {
      const interrupt = (error: Error): void => {
        this.kill();
        reject(error);
      };
      const allow = (limit: number): void => {
        clearTimeout(timer);
        timer = setTimeout(() => interrupt(outOfTime(limit)), limit * 1000);
      };
      this.#listener = (report) => {
        if (report.type === 'started') allow(seconds);
        else if (report.type === 'done') resolve(deserialize(report.value));
        else if (report.type === 'refused') reject(new UserError(report.message));
        else if (report.type === 'memory') reject(outOfMemory(this.megabytes));
        else interrupt(Object.assign(new Error('A worker failed.'), { stack: report.stack }));
      };
      cancel = () => interrupt(signal?.reason as Error);
      signal?.addEventListener('abort', cancel);
      allow(LOADING_SECONDS);
      this.#process.send(serialize(order));
    });
    return result.finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      this.#listener = undefined;
    });
  }

  kill(): void {
    this.isAlive = false;
    this.#process.kill('SIGKILL');
  }

  /** Resolves once a new worker has loaded its plugin, or is gone. */
  #firstSign(): Promise<unknown> {
    return new Promise((resolve) => this.#process.once('message', resolve).once('close', resolve));
  }
}

function outOfMemory(megabytes: number): Interruption {
  return new Interruption('memory', `That needs too much memory: the limit is ${megabytes} MB.`);
}
