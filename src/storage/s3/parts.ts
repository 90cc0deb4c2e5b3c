import { MiB } from '../../common/bytes.js';
import type { ByteRange } from '../blob-store.js';

/** S3 takes parts of 5 MiB to 5 GiB. Anything up to this size goes in one request. */
export const usualPartSize = 16 * MiB;
const maxParts = 10_000;

/** All but the last are of one size, which some compatible servers insist on. */
export function partsOf(size: number): ByteRange[] {
  const partSize = Math.max(usualPartSize, Math.ceil(size / maxParts / MiB) * MiB);
  return Array.from({ length: Math.ceil(size / partSize) }, (_, index) => ({
    start: index * partSize,
    end: Math.min(size, (index + 1) * partSize) - 1,
  }));
}
