import fs from 'node:fs';
import { ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { deferred } from '../common/async.js';
import { KiB } from '../common/bytes.js';
import { ignoreMissing } from '../common/errors/system-errors.js';
import type { ByteRange } from '../storage/blob-store.js';

const open = promisify(fs.open);
const stat = promisify(fs.fstat);
const read = promisify(fs.read);

const bufferSize = 512 * KiB;

interface LocalFile {
  path: string;
  size: number;
  range: ByteRange | undefined;
}

/**
 * Sends a file without a stream, which would allocate for every read. Gives false, having sent nothing,
 * if the file is missing or has another size, or if this way does not suit the response.
 */
export async function sendFile(res: ServerResponse, file: LocalFile, sendHead: () => void): Promise<boolean> {
  // A host application's middleware, such as for compression, may keep a buffer or never call back.
  if (res.write !== ServerResponse.prototype.write) return false;
  const descriptor = await open(file.path, 'r').catch(ignoreMissing);
  if (descriptor === undefined) return false;
  try {
    const { size, range } = file;
    if ((await stat(descriptor)).size !== size) return false;
    sendHead();
    await pump(descriptor, range ?? { start: 0, end: size - 1 }, res);
    return true;
  } finally {
    fs.close(descriptor, () => {});
  }
}

/** Two buffers take turns: one is filled while the other is sent. */
async function pump(descriptor: number, { start, end }: ByteRange, res: ServerResponse): Promise<void> {
  const length = Math.min(bufferSize, end - start + 1);
  let [next, spare] = [Buffer.allocUnsafe(length), Buffer.allocUnsafe(length)];
  let sent = deferred<unknown>();
  sent.resolve(undefined);
  // A write to a broken connection may never call back.
  res.once('close', () => sent.resolve(undefined));
  for (let position = start; position <= end; [next, spare] = [spare, next]) {
    const { bytesRead } = await read(descriptor, next, 0, Math.min(length, end - position + 1), position);
    if (bytesRead === 0) throw new Error(`The store gave ${position - start} of ${end - start + 1} bytes`);
    position += bytesRead;
    await sent.promise;
    if (res.destroyed) return;
    sent = deferred();
    res.write(next.subarray(0, bytesRead), sent.resolve);
  }
  res.end();
}
