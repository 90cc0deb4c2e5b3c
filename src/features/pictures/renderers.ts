import { Readable } from 'node:stream';
import pLimit from 'p-limit';
import { MiB } from '../../common/bytes.js';
import { pdfType } from '../../media/formats.js';
import { SubprocessPool } from '../../media/subprocess-pool.js';
import type { BlobSource } from '../../storage/blob-store.js';
import type { Blobs } from '../../storage/blobs.js';
import type { LocalFiles } from '../../storage/local-files.js';
import type { DocumentFile } from '../documents/tables.js';
import type { Rendering, RenderRequest, ToRenderer } from './rendering.js';

export const maxRenderers = 2;

const program = {
  name: 'renderer',
  path: 'dist/features/pictures/renderer-main.js',
  memory: 1536 * MiB,
  timeout: 30_000,
};

/** Decodes images and draws PDFs, in child processes. A file is opened once a renderer is free. */
export class Renderers {
  private readonly limit = pLimit(maxRenderers);

  constructor(
    private readonly parts: { blobs: Blobs; localFiles: LocalFiles },
    private readonly pool = new SubprocessPool<ToRenderer, Rendering>(program),
  ) {}

  /** As many renderers again, for work that must not hold up this one's. They are closed with these. */
  withOwnQueue(): Renderers {
    return new Renderers(this.parts, this.pool);
  }

  render(open: () => Promise<Readable>, request: RenderRequest): Promise<Rendering> {
    return this.limit(() => this.pool.use((renderer) => renderer.ask(request, { open })));
  }

  renderDocument(document: DocumentFile, request: RenderRequest): Promise<Rendering> {
    const { blobs, localFiles } = this.parts;
    if (document.contentType !== pdfType) return this.render(() => blobs.read(document), request);
    return this.limit(() =>
      localFiles.use(document, (pdfPath) =>
        this.pool.use((renderer) => renderer.ask({ ...request, pdfPath })),
      ),
    );
  }

  close(): void {
    this.pool.close();
  }
}

/** A rendered image, on its way into the store. */
export function sourceOf(bytes: Uint8Array): BlobSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    size: buffer.length,
    bytes: buffer,
    createReadStream: (range) =>
      Readable.from([range ? buffer.subarray(range.start, range.end + 1) : buffer], { objectMode: false }),
  };
}
