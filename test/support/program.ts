import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { folder } from './bot.js';
import { Lines } from './lines.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${ROOT}dist/cli.js`;

export interface Running {
  process: ChildProcess;
  /** stdout and stderr together. */
  log: Lines;
  exited: Promise<number | null>;
  /** Resolves to the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Starts a process. The caller stops it. */
export function launch(program: string, args: string[], options: SpawnOptions = {}): Running {
  const child = spawn(program, args, options);
  const log = new Lines();
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', (text) => log.feed(text));
  const exited = once(child, 'exit').then(([code]) => code);
  return { process: child, log, exited, stop: (signal = 'SIGTERM') => (child.kill(signal), exited) };
}

/** Starts the built program in a folder. It is killed when its test ends. */
export function startEggnog(dir: string, args: string[] = [], env: Record<string, string> = {}): Running {
  const running = launch(process.execPath, [CLI, ...args], { cwd: dir, env: { ...process.env, ...env } });
  onTestFinished(async () => void (await running.stop('SIGKILL')));
  return running;
}

interface Finished {
  code: number | null;
  stdout: string;
  stderr: string;
}

type RunOptions = { cwd?: string; input?: string | Buffer; env?: Record<string, string | undefined> };

export async function runToEnd(
  program: string,
  args: string[],
  { cwd, input = '', env }: RunOptions,
): Promise<Finished> {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const result = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', (text) => (result[name] += text));
  child.stdin.on('error', () => {}).end(input);
  const [code] = await once(child, 'close');
  return { code, ...result };
}

/** Runs the built program to its end, by default in an empty folder. */
export function eggnog(args: string[], options: RunOptions = {}): Promise<Finished> {
  return runToEnd(process.execPath, [CLI, ...args], { ...options, cwd: options.cwd ?? folder() });
}

/** A folder whose configuration has one plain-text network, `local`, with #test and no throttles. */
export function botFolder(
  port: number,
  config: object = {},
  network: object = {},
  files: Record<string, string> = {},
): string {
  const local = { host: '127.0.0.1', port, tls: false, channels: ['#test'], flood: false, ...network };
  return folder({
    'eggnog.config.json': JSON.stringify({ rateLimit: false, networks: { local }, ...config }),
    ...files,
  });
}
