import { once } from 'node:events';
import { chmod, mkdir, readdir, realpath, rm, symlink } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const LOCK_NAME = /^lock-\w+\.sock$/;
// The shortest limit that a system puts on a socket's path, less the socket's name.
const LONGEST_SOCKET_DIR = 80;

export type Unlock = () => Promise<void>;

/**
 * Takes the state folder, or resolves to nothing if another process has it. The lock is a listening socket in the
 * folder, so the kernel lets go of it however the process ends, and it holds between containers.
 */
export async function tryLock(dir: string): Promise<Unlock | undefined> {
  await mkdir(dir, { recursive: true, mode: 0o700 });
  if (process.platform === 'win32') return lockByPipe(dir);
  const id = Math.random().toString(36).slice(2, 12);
  const name = `lock-${id}.sock`;
  const shortcut = Buffer.byteLength(dir) > LONGEST_SOCKET_DIR ? join(tmpdir(), `eggnog-${id}`) : undefined;
  if (shortcut) await symlink(dir, shortcut);
  try {
    // Each listens first and looks second, so of two that start together at least one sees the other.
    const server = await listen(join(shortcut ?? dir, name));
    const unlock = async (): Promise<void> => {
      server.close();
      await rm(join(dir, name), { force: true });
    };
    await chmod(join(dir, name), 0o600);
    for (const other of (await readdir(dir)).filter((one) => one !== name && LOCK_NAME.test(one))) {
      if (await isHeld(join(shortcut ?? dir, other))) return await unlock().then(() => undefined);
      await rm(join(dir, other), { force: true });
    }
    return unlock;
  } finally {
    if (shortcut) await rm(shortcut);
  }
}

async function lockByPipe(dir: string): Promise<Unlock | undefined> {
  const name = `\\\\.\\pipe\\eggnog-${(await realpath(dir)).replaceAll('\\', '/')}`;
  const server = await listen(name).catch(() => undefined);
  return server && (async () => void (await once(server.close(), 'close')));
}

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(path), 'listening');
  return server;
}

async function isHeld(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return !['ECONNREFUSED', 'ENOENT'].includes((error as NodeJS.ErrnoException).code ?? '');
  } finally {
    socket.destroy();
  }
}
