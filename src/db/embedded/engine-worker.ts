import { parentPort, workerData } from 'node:worker_threads';
import { PGlite } from '@electric-sql/pglite';
import { compileEngine } from './compile-engine.js';
import { SyncingFs } from './syncing-fs.js';

export type ToEngine = Uint8Array | 'close';
export type FromEngine = Uint8Array | 'ready' | { failure: string };

const folder: string = workerData;

const settings = {
  // PGlite makes fdatasync, the default, do nothing.
  wal_sync_method: 'fsync',
  shared_buffers: '32MB',
  max_wal_size: '128MB',
  min_wal_size: '48MB',
  random_page_cost: '1.1',
  // An ERROR is the client's to handle, and can quote a user's text, which must never pass for a PANIC.
  log_min_messages: 'fatal',
  log_line_prefix: 'engine:',
};

/** The status that PGlite's engine throws for an ordinary ERROR. */
const errorStatus = 100;

const pglite = await PGlite.create({
  pgliteWasmModule: await compileEngine(),
  fs: new SyncingFs(folder),
  startParams: [
    ...PGlite.defaultStartParams.filter((parameter) => parameter !== '-F'),
    ...Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]),
  ],
  onStderr(line) {
    const failure = /^engine:((?:PANIC|FATAL):.*)/.exec(line)?.[1];
    return failure === undefined ? false : fail(failure);
  },
});

// PGlite swallows whatever a statement throws, a trap or an abort too.
const runMessage = pglite.Module._PostgresMainLoopOnce;
pglite.Module._PostgresMainLoopOnce = () => {
  try {
    runMessage();
  } catch (error) {
    if (error instanceof Object && 'status' in error && error.status === errorStatus) throw error;
    fail(String(error));
  }
};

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
  const reply: Uint8Array[] = [];
  // The plainer execProtocolRawSync also parses every row, and keeps them all for ever.
  await pglite.execProtocolRawStream(bytes.subarray(0, end), {
    syncToFs: false,
    onRawData: (piece) => reply.push(piece.slice()),
  });
  if (reply.length === 0) return;
  const joined = new Uint8Array(Buffer.concat(reply));
  parentPort?.postMessage(joined, [joined.buffer]);
});
parentPort?.postMessage('ready');

/**
 * PGlite would carry on, in a state that PostgreSQL has declared unsafe. Ending the thread makes the
 * next connection start a new engine, which recovers from the log.
 */
function fail(failure: string): never {
  parentPort?.postMessage({ failure } satisfies FromEngine);
  return process.exit(1);
}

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
