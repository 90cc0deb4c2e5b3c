import { finished, type Readable } from 'node:stream';
import { connectionClosed, requestTooLarge } from '../limits.js';

/** Reads a body of unknown length into memory. Past the limit it fails at once, and the rest flows away. */
export function readCapped(source: Readable, limit: number): Promise<Buffer<ArrayBuffer>> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    source.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else reject(requestTooLarge(limit));
    });
    finished(source, (error) => (error ? reject(connectionClosed()) : resolve(Buffer.concat(chunks))));
  });
}
