import { eq } from 'drizzle-orm';
import type { Logger } from '../../common/logger.js';
import type { Config } from '../../config/config.js';
import type { Db } from '../../db/database.js';
import type { Job, JobHandler, JobType } from '../../jobs/job.js';
import type { JobQueue } from '../../jobs/queue.js';
import type { Processing } from '../documents/processing.js';
import { type Turn, type Waiting, waitingFor } from './backlog.js';
import type { Chunk } from './chunker.js';
import type { Pacer } from './pacer.js';
import { ReaderPool } from './reader-pool.js';
import type { ReadOutcome } from './reading.js';
import type { Sources } from './sources.js';
import { texts } from './tables.js';
import { TextWriter } from './text-writer.js';
import type { Tokeniser } from './words.js';

interface ReadingParts {
  db: Db;
  jobs: JobQueue;
  config: Config;
  log: Logger;
  sources: Sources;
  tokeniser: Tokeniser;
  pacer: Pacer;
  processing: Processing;
}

/** What the jobs that read have in common: each takes a turn at some of one owner's documents. */
export abstract class ReadingJob implements JobHandler<Turn> {
  /** The job is never given up. A file that is at fault is recorded as failed, and nothing is thrown for it. */
  readonly maxAttempts = Number.POSITIVE_INFINITY;
  readonly concurrency: number;
  protected readonly readers: ReaderPool;

  constructor(
    protected readonly parts: ReadingParts,
    readonly type: JobType<Turn>,
    private readonly sizes: { concurrency: number; batch: number },
  ) {
    const { reading, language, ocrLanguages, memory, timeout } = parts.config.search;
    // Without workers here the type is still declared, so that the metrics show its backlog.
    this.concurrency = reading === 'on' ? sizes.concurrency : 0;
    this.readers = new ReaderPool({
      language,
      ocrLanguages: [...new Set([...ocrLanguages, 'eng'])],
      memory,
      timeout,
    });
  }

  async run(job: Job<Turn>): Promise<void> {
    const { db, jobs } = this.parts;
    const waiting = await waitingFor(db, this.type, job.payload, this.sizes.batch);
    if (waiting.length === 0) return;
    const writer = new TextWriter(this.parts, this.type, job);
    await this.takeTurn(waiting, writer, job.signal);
    await writer.flush();
    if ((await waitingFor(db, this.type, job.payload, 1)).length > 0)
      await jobs.enqueue(db, this.type, job.payload, { key: job.payload.key });
  }

  isOutage(): boolean {
    return true;
  }

  close(): void {
    this.readers.close();
  }

  /** Works on the first of them at least. */
  protected abstract takeTurn(waiting: Waiting[], writer: TextWriter, signal: AbortSignal): Promise<void>;

  /** Gives a document the text of another with its bytes. False if there is none. */
  protected async copyFromTwin({ id, twinId }: Waiting, writer: TextWriter): Promise<boolean> {
    if (!twinId) return false;
    const chunks = await writer.storedChunks(twinId);
    // Looked at afterwards, since it may have gone meanwhile, or be in the middle of being read again.
    const [twin] = await this.parts.db.select().from(texts).where(eq(texts.documentId, twinId));
    if (twin?.status !== 'ready' || twin.jobType) return false;
    await writer.replace(id, chunks);
    writer.record(id, { status: 'ready', pageCount: twin.pageCount, isPartial: twin.isPartial });
    return true;
  }

  protected report({ id }: Waiting, failure: ReadOutcome['failure']): void {
    if (failure?.status === 'failed')
      this.parts.log.warn({ documentId: id, reason: failure.reason }, "A document's text could not be read");
  }
}

export function hasText(chunks: Chunk[]): boolean {
  return chunks.some(({ text }) => /\S/.test(text));
}
