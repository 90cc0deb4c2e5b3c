import { Worker, type WorkerOptions } from 'node:worker_threads';

/** Without the process's own flags, which may be a host application's: `--input-type` would stop a thread from starting. */
export function startThread(file: URL, options: WorkerOptions): Worker {
  return new Worker(file, { execArgv: [], ...options });
}
