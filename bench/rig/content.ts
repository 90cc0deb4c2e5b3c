import { createHash, randomBytes } from 'node:crypto';

export const KiB = 1024;
export const MiB = 1024 * KiB;
export const GiB = 1024 * MiB;

/** Every file is this block over and over, so that the client spends next to nothing on making or checking it. */
const block = randomBytes(MiB);
const hashes = new Map<number, string>();

export function* contentOf(size: number): Generator<Buffer> {
  for (let sent = 0; sent < size; sent += block.length) yield block.subarray(0, size - sent);
}

export function hashOf(size: number): string {
  const known = hashes.get(size);
  if (known) return known;
  const hash = createHash('sha256');
  for (const piece of contentOf(size)) hash.update(piece);
  hashes.set(size, hash.digest('hex'));
  return hashOf(size);
}

/** Whether `bytes` are what a file has at `offset`. */
export function isContentAt(bytes: Buffer, offset: number): boolean {
  for (let done = 0; done < bytes.length; ) {
    const start = (offset + done) % block.length;
    const length = Math.min(block.length - start, bytes.length - done);
    if (block.compare(bytes, done, done + length, start, start + length) !== 0) return false;
    done += length;
  }
  return true;
}
