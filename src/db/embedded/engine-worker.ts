import { writeSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { PGlite } from '@electric-sql/pglite';
import { SyncingFs } from './syncing-fs.js';

export type ToEngine = Uint8Array | 'close';
export type FromEngine = Uint8Array | 'ready';

const folder: string = workerData;

const settings = {
  // PGlite makes fdatasync, the default, do nothing.
  wal_sync_method: 'fsync',
  shared_buffers: '32MB',
  max_wal_size: '128MB',
  min_wal_size: '48MB',
  random_page_cost: '1.1',
};

const pglite = await PGlite.create({
  fs: new SyncingFs(folder),
  startParams: [
    ...PGlite.defaultStartParams.filter((parameter) => parameter !== '-F'),
    ...Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]),
  ],
  // PGlite would carry on after these, in a state that PostgreSQL has declared unsafe. Ending the
  // thread makes the next connection start a new engine, which recovers from the log.
  onStderr(line) {
    if (!/\b(PANIC|FATAL):/.test(line)) return false;
    writeSync(2, `The embedded database stopped: ${line}\n`);
    return process.exit(1);
  },
});

let incomplete = Buffer.alloc(0);

parentPort?.on('message', async (message: ToEngine) => {
  if (message === 'close') {
    await pglite.close();
    process.exit(0);
  }
  const bytes = Buffer.concat([incomplete, message]);
  const end = endOfWholeMessages(bytes);
  incomplete = bytes.subarray(end);
  if (end === 0) return;
  const reply = pglite.execProtocolRawSync(bytes.subarray(0, end)).slice();
  if (reply.length > 0) parentPort?.postMessage(reply, [reply.buffer]);
});
parentPort?.postMessage('ready');

/** The engine cannot wait for the rest of a message. All but the start-up message begin with a type byte. */
function endOfWholeMessages(bytes: Buffer): number {
  let end = 0;
  while (end + 5 <= bytes.length) {
    const length = bytes[end] === 0 ? bytes.readUInt32BE(end) : 1 + bytes.readUInt32BE(end + 1);
    if (end + length > bytes.length) break;
    end += length;
  }
  return end;
}
