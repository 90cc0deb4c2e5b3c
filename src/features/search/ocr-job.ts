import { isRecognised, type Waiting } from './backlog.js';
import { Vocabulary } from './lexemes.js';
import type { Source } from './readers/reader.js';
import { failed, limits, type ReadOutcome } from './reading.js';
import { hasText, ReadingJob } from './reading-job.js';
import { MissingFile } from './sources.js';
import type { TextWriter } from './text-writer.js';

/** A turn ends with the first page that is finished after this. */
const turnTime = 3000;

/** Reads scanned pages and pictures. A long scan takes many turns, and a restart loses only the page in hand. */
export class OcrJob extends ReadingJob {
  protected async takeTurn([document]: Waiting[], writer: TextWriter, signal: AbortSignal): Promise<void> {
    if (!document || (await this.copyFromTwin(document, writer))) return;
    // OCR has been turned off since it was sent here.
    if (!isRecognised(document, this.parts.config.search.ocr))
      return this.finish(document, writer, 'skipped');
    try {
      await this.parts.sources.use(document, limits.maxFileSize, (source) =>
        this.readPages(document, source, writer, signal),
      );
    } catch (error) {
      if (!(error instanceof MissingFile)) throw error;
      await this.fail(document, writer, failed(error.message).failure);
    }
  }

  private async readPages(
    waiting: Waiting,
    source: Source,
    writer: TextWriter,
    signal: AbortSignal,
  ): Promise<void> {
    const end = performance.now() + turnTime;
    const document = { ...waiting };
    if (!document.scannedPages) {
      writer.clear(document.id);
      const { pageCount = 1, failure } = await this.readers.read({ task: 'count pages', source });
      if (failure) return this.fail(document, writer, failure);
      const length = Math.min(pageCount, limits.maxScannedPages);
      document.scannedPages = Array.from({ length }, (_, index) => index + 1);
      // A single picture is a file without pages.
      document.pageCount = pageCount > 1 ? pageCount : null;
      document.isPartial = length < pageCount;
    }
    const { id, pageCount, isPartial, scannedPages } = document;
    for (const [index, page] of scannedPages.entries()) {
      signal.throwIfAborted();
      if (index > 0 && performance.now() > end)
        return writer.record(id, {
          status: 'pending',
          pageCount,
          isPartial,
          scannedPages: scannedPages.slice(index),
        });
      const { chunks, failure } = await this.readers.read({ task: 'recognise', source, page });
      // Each of the other pages might take as long to fail.
      if (failure) return this.fail(document, writer, failure);
      await writer.replaceRecognised(id, pageCount === null ? 0 : page, chunks);
    }
    return this.finish(document, writer, 'done');
  }

  private fail(document: Waiting, writer: TextWriter, failure: ReadOutcome['failure']): Promise<void> {
    this.report(document, failure);
    return this.finish(document, writer, 'failed');
  }

  private async finish(
    document: Waiting,
    writer: TextWriter,
    outcome: 'done' | 'skipped' | 'failed',
  ): Promise<void> {
    const { id, pageCount } = document;
    const chunks = await writer.storedChunks(id);
    const vocabulary = chunks.reduce((words, { tokens }) => words.add(tokens), new Vocabulary());
    const isWhole = await writer.index(
      id,
      vocabulary,
      chunks.reduce((sum, { length }) => sum + length, 0),
    );
    const status = hasText(chunks) ? 'ready' : outcome === 'failed' ? 'failed' : 'none';
    writer.record(id, { status, pageCount, isPartial: document.isPartial || !isWhole || outcome !== 'done' });
  }
}
