import type { Worker } from 'node:worker_threads';
import { type Deferred, deferred } from '../../common/async.js';
import { gathered } from '../../common/batcher.js';
import { startThread } from '../../common/thread.js';
import type { WriteRequest, WriteResult } from './writer-worker.js';

/** A message costs far more than a file's bytes, but the disk should not stand idle through a long turn of the loop. */
const filesInMessage = 4;

/**
 * Writes small files durably, on a thread of its own. Each takes eight system calls, and from the
 * event loop every one of them would wait for a turn of the loop and for a place in the thread pool.
 */
export class SmallFileWriter {
  private readonly waiting = new Map<string, Deferred<void>>();
  private worker: Worker | undefined;
  private readonly send = gathered(
    (requests: WriteRequest[]) => this.worker?.postMessage(requests),
    filesInMessage,
  );

  /** Resolves once the draft has been synced and moved to `path`, and that folder synced. */
  write(request: WriteRequest): Promise<void> {
    this.worker ??= this.start();
    this.send(request);
    if (this.waiting.size === 0) this.worker.ref();
    const written = deferred();
    this.waiting.set(request.draft, written);
    return written.promise;
  }

  isWriting(draft: string): boolean {
    return this.waiting.has(draft);
  }

  close(): void {
    this.worker?.terminate();
  }

  private start(): Worker {
    const worker = startThread(new URL('./writer-worker.js', import.meta.url), {
      // Small, so that it is collected often: the bytes of written files go only then.
      resourceLimits: { maxYoungGenerationSizeMb: 1 },
    });
    let cause: unknown;
    worker.on('message', (results: WriteResult[]) => {
      for (const { draft, failure } of results) {
        const written = this.waiting.get(draft);
        this.waiting.delete(draft);
        if (failure) written?.reject(Object.assign(new Error(failure.message), { code: failure.code }));
        else written?.resolve();
      }
      if (this.waiting.size === 0) worker.unref();
    });
    worker.on('error', (error) => {
      cause = error;
    });
    worker.on('exit', () => {
      this.worker = undefined;
      for (const { reject } of this.waiting.values()) reject(new Error('The writer stopped', { cause }));
      this.waiting.clear();
    });
    return worker;
  }
}
