import { randomUUID } from 'node:crypto';
import type { OutgoingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import { KiB } from '../common/bytes.js';
import { type ByteRange, lengthOf } from '../storage/blob-store.js';
import type { Blobs, StoredBlob } from '../storage/blobs.js';
import { checkPreconditions, requestedRanges, type Validators } from './conditions.js';
import { contentDisposition, contentSecurityPolicy, type Disposition } from './file-headers.js';
import { inlineTypeOf } from './inline-type.js';
import type { HttpRequest } from './request.js';
import { sendFile } from './send-file.js';
import { sendStream } from './send-stream.js';

const largestReadWhole = 512 * KiB;

export interface Download extends StoredBlob, Validators {
  name: string;
  contentType: string;
  disposition: Disposition;
  /** How long a browser may keep it without asking again. */
  cacheSeconds: number;
  /** Proxies and CDNs may keep it too. */
  isPublic?: boolean;
  /** For clients that cannot be sent on to the store. */
  neverRedirects?: boolean;
}

/** Answers a GET or HEAD with stored bytes: conditions, ranges and backpressure included. */
export async function sendBlob(httpRequest: HttpRequest, blobs: Blobs, download: Download): Promise<void> {
  const { req, res } = httpRequest;
  const { size, disposition } = download;
  const caching = cachingHeaders(download);
  const unmet = checkPreconditions(httpRequest, download);
  if (unmet) return void res.writeHead(unmet, unmet === 304 ? caching : { 'Content-Length': 0 }).end();

  const contentType = disposition === 'inline' ? await inlineTypeOf(blobs, download) : download.contentType;
  const naming = { contentType, contentDisposition: contentDisposition(disposition, download.name) };
  const mayRedirect = req.method === 'GET' && !download.neverRedirects;
  const direct = mayRedirect ? await blobs.store.directUrl?.(download.blobKey, naming) : undefined;
  if (direct)
    return void res
      .writeHead(302, { Location: direct, 'Cache-Control': 'no-store', 'Content-Length': 0 })
      .end();

  const ranges = requestedRanges(httpRequest, size, download);
  if (ranges?.length === 0)
    return void res.writeHead(416, { 'Content-Range': `bytes */${size}`, 'Content-Length': 0 }).end();
  const headers: OutgoingHttpHeaders = {
    'Content-Type': contentType,
    'Content-Disposition': naming.contentDisposition,
    'Content-Security-Policy': contentSecurityPolicy(download.contentType),
    'Referrer-Policy': 'no-referrer',
    'Accept-Ranges': 'bytes',
    ...caching,
  };
  if (ranges && ranges.length > 1)
    return sendRanges(httpRequest, blobs, { ...download, contentType }, ranges, headers);

  const [range] = ranges ?? [];
  headers['Content-Length'] = range ? lengthOf(range) : size;
  if (range) headers['Content-Range'] = describeRange(range, size);
  const sendHead = (): void => void res.writeHead(range ? 206 : 200, headers);
  const isSmall = req.method === 'GET' && !range && size < largestReadWhole;
  const bytes = isSmall ? await blobs.store.readSmall?.(download.blobKey, size) : undefined;
  if (bytes) {
    sendHead();
    return void res.end(bytes);
  }
  const path = req.method === 'GET' ? blobs.store.pathOf?.(download.blobKey) : undefined;
  if (path && (await sendFile(res, { path, size, range }, sendHead))) return;
  // Opened before the status is sent, and for HEAD too, so that a missing file is an error and not a short body.
  const body = await blobs.read(download, range);
  sendHead();
  return sendStream(httpRequest, body);
}

/** Like `sendBlob`, for bytes in memory and without ranges. Resolves once they have left. */
export async function sendBytes(
  httpRequest: HttpRequest,
  bytes: Uint8Array,
  download: Omit<Download, keyof StoredBlob>,
): Promise<void> {
  const { res } = httpRequest;
  const caching = cachingHeaders(download);
  const unmet = checkPreconditions(httpRequest, download);
  if (unmet) return void res.writeHead(unmet, unmet === 304 ? caching : { 'Content-Length': 0 }).end();
  res.writeHead(200, {
    ...caching,
    'Content-Type': download.contentType,
    'Content-Length': bytes.length,
    'Content-Disposition': contentDisposition(download.disposition, download.name),
    'Content-Security-Policy': contentSecurityPolicy(download.contentType),
    'Referrer-Policy': 'no-referrer',
  });
  await sendStream(httpRequest, Readable.from([bytes], { objectMode: false }));
}

function cachingHeaders({ etag, lastModified, cacheSeconds, isPublic }: Omit<Download, keyof StoredBlob>) {
  const audience = isPublic ? 'public' : 'private';
  return {
    ETag: etag,
    'Last-Modified': lastModified.toUTCString(),
    'Cache-Control': cacheSeconds > 0 ? `${audience}, max-age=${cacheSeconds}` : 'private, no-cache',
  };
}

async function sendRanges(
  httpRequest: HttpRequest,
  blobs: Blobs,
  download: Download,
  ranges: ByteRange[],
  headers: OutgoingHttpHeaders,
): Promise<void> {
  const { res } = httpRequest;
  const boundary = randomUUID();
  const parts = ranges.map((range) => ({
    range,
    head: `--${boundary}\r\nContent-Type: ${download.contentType}\r\nContent-Range: ${describeRange(range, download.size)}\r\n\r\n`,
  }));
  const closing = `--${boundary}--\r\n`;
  const length = parts.reduce(
    (total, { range, head }) => total + head.length + lengthOf(range) + 2,
    closing.length,
  );
  let body = await blobs.read(download, ranges[0]);
  async function* framed(): AsyncGenerator<Buffer | string> {
    for (const [index, { range, head }] of parts.entries()) {
      if (index > 0) body = await blobs.read(download, range);
      try {
        if (res.destroyed) return;
        yield head;
        yield* body;
      } finally {
        body.destroy();
      }
      yield '\r\n';
    }
    yield closing;
  }
  res.writeHead(206, {
    ...headers,
    'Content-Type': `multipart/byteranges; boundary=${boundary}`,
    'Content-Length': length,
  });
  // The generator cleans up after itself only if it has begun.
  await sendStream(httpRequest, Readable.from(framed(), { objectMode: false })).finally(() => body.destroy());
}

function describeRange({ start, end }: ByteRange, size: number): string {
  return `bytes ${start}-${end}/${size}`;
}
