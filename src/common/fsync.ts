import { mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';

export async function syncFile(path: string): Promise<void> {
  await syncPath(path, 'r+');
}

/** Windows can neither do this nor needs it. */
export const foldersNeedSyncing = process.platform !== 'win32';

/** Makes the names in a folder durable. */
export async function syncFolder(path: string): Promise<void> {
  if (foldersNeedSyncing) await syncPath(path, 'r');
}

/** Makes a private folder and any parents, so that all of them survive a power cut. */
export async function makeFolder(path: string): Promise<void> {
  const topmost = await mkdir(path, { recursive: true, mode: 0o700 });
  if (topmost === undefined) return;
  for (let made = path; made.length >= topmost.length; made = dirname(made)) await syncFolder(dirname(made));
}

async function syncPath(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}
