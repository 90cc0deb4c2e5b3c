import type { BlobSource } from './blob-store.js';

/** A source's bytes in pieces of `chunkSize`, the last one shorter. Fails if they are not as many as it said. */
export async function* chunksOf(source: BlobSource, chunkSize: number): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let heldSize = 0;
  let seen = 0;
  const stream: AsyncIterable<Buffer> = source.createReadStream();
  for await (let piece of stream) {
    seen += piece.length;
    if (seen > source.size) break;
    while (heldSize + piece.length >= chunkSize) {
      yield Buffer.concat([...held, piece], chunkSize);
      piece = piece.subarray(chunkSize - heldSize);
      held = [];
      heldSize = 0;
    }
    held.push(piece);
    heldSize += piece.length;
  }
  if (seen !== source.size) throw new Error(`The source gave ${seen} bytes instead of ${source.size}`);
  if (heldSize > 0) yield Buffer.concat(held);
}
