import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, realpath, rm, symlink } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode, OperatorError } from '../../common/errors.js';

export type Unlock = () => Promise<void>;

/**
 * Keeps a second process out of the data folder. The lock is a listening socket: the kernel ends it with
 * its process, and it shows across containers that share the folder. A process id can promise neither.
 */
export async function lockDataFolder(dataDir: string): Promise<Unlock> {
  const unlock = await (process.platform === 'win32' ? lockByPipe(dataDir) : lockBySocket(dataDir));
  if (unlock) return unlock;
  throw new OperatorError(
    `The embedded database in ${dataDir} is in use by another Holdall process. Stop that one first, or set DATABASE_URL to share a PostgreSQL server.`,
  );
}

// Each contender listens first and looks for others second, so two can never both win.
async function lockBySocket(dataDir: string): Promise<Unlock | undefined> {
  const folder = join(dataDir, 'lock');
  await mkdir(folder, { recursive: true });
  const own = randomBytes(6).toString('hex');
  return withShortPath(folder, async (shortPath) => {
    const server = await listen(join(shortPath, own));
    const unlock = async (): Promise<void> => {
      server.close();
      await rm(join(folder, own), { force: true });
    };
    for (const other of await readdir(folder)) {
      if (other === own) continue;
      if (await isAlive(join(shortPath, other))) return unlock().then(() => undefined);
      await rm(join(folder, other), { force: true });
    }
    return unlock;
  });
}

async function lockByPipe(dataDir: string): Promise<Unlock | undefined> {
  const name = createHash('sha256')
    .update(await realpath(dataDir))
    .digest('hex');
  try {
    const server = await listen(String.raw`\\.\pipe\holdall-${name}`);
    return async () => void server.close();
  } catch (error) {
    if (errorCode(error) === 'EADDRINUSE') return undefined;
    throw error;
  }
}

/** A socket's path may have only about 100 bytes, and a longer one is silently cut short. */
async function withShortPath<T>(folder: string, use: (path: string) => Promise<T>): Promise<T> {
  if (Buffer.byteLength(folder) < 85) return use(folder);
  const temporary = await mkdtemp(join(tmpdir(), 'holdall-'));
  try {
    await symlink(folder, join(temporary, 'lock'));
    return await use(join(temporary, 'lock'));
  } finally {
    await rm(temporary, { recursive: true });
  }
}

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).listen(path);
  await once(server, 'listening');
  return server.unref();
}

async function isAlive(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return !['ECONNREFUSED', 'ENOENT', 'ENOTSOCK'].includes(errorCode(error) ?? '');
  } finally {
    socket.destroy();
  }
}
