import { finishesWithin } from '../../common/async.js';
import { isRecognised, type Waiting } from './backlog.js';
import { formatOf, isPlainText } from './readers/index.js';
import { failed, limits, type Reading } from './reading.js';
import { hasText, ReadingJob } from './reading-job.js';
import { MissingFile } from './sources.js';
import type { TextWriter } from './text-writer.js';

const turnTime = 1000;
/** Files that have been read do not wait for a slower one to be stored with it. */
const flushAfter = 200;
/** In any charset, so many bytes are more characters than are kept. */
const plainTextNeeded = 5 * limits.maxCharacters;

/** Reads the text that files have as text, and sends their scanned pages on to OCR. */
export class TextJob extends ReadingJob {
  protected async takeTurn(waiting: Waiting[], writer: TextWriter, signal: AbortSignal): Promise<void> {
    const end = performance.now() + turnTime;
    for (const document of waiting) {
      signal.throwIfAborted();
      if (!(await this.copyFromTwin(document, writer))) {
        const reading = this.read(document);
        if (!(await finishesWithin(reading, flushAfter))) await writer.flush();
        await this.store(document, await reading, writer);
      }
      if (performance.now() > end) return;
    }
  }

  private async read(document: Waiting): Promise<Reading> {
    const format = formatOf(document.contentType, document.name);
    // It has been renamed to something that is not read.
    if (!format) return { chunks: [] };
    const needed = isPlainText(format) ? plainTextNeeded : document.size;
    if (needed > limits.maxFileSize) return failed('It is too large.');
    return this.parts.sources
      .use(document, needed, (source) => this.readers.read({ task: 'read', format, source }))
      .catch((error) => {
        if (error instanceof MissingFile) return failed(error.message);
        throw error;
      });
  }

  private async store(document: Waiting, reading: Reading, writer: TextWriter): Promise<void> {
    const { failure, hasPages, scannedPages = [] } = reading;
    this.report(document, failure);
    const kept = failure || !hasText(reading.chunks) ? [] : reading.chunks;
    // Without pages the positions all belong to the first.
    const typed = hasPages ? kept : kept.map((chunk) => ({ ...chunk, page: 0 }));
    // A scan that is read again may wait long for OCR, or OCR may be off by now.
    const chunks = typed.concat(await writer.recognisedOn(document.id, scannedPages));
    const isWhole = await writer.replace(document.id, chunks);
    const toRecognise = isRecognised(document, this.parts.config.search.ocr)
      ? scannedPages.slice(0, limits.maxScannedPages)
      : [];
    const isPartial = Boolean(reading.isPartial) || !isWhole || toRecognise.length < scannedPages.length;
    // A file can claim any number.
    const pageCount =
      reading.pageCount !== undefined && reading.pageCount < 2 ** 31 ? reading.pageCount : null;
    const status = failure?.status ?? (hasText(chunks) ? 'ready' : 'none');
    writer.record(
      document.id,
      toRecognise.length > 0
        ? { status: 'pending', pageCount, isPartial, scannedPages: toRecognise }
        : { status, pageCount, isPartial },
    );
  }
}
