import { type ByteRange, lengthOf } from '../storage/blob-store.js';
import type { HttpRequest } from './request.js';

export interface Validators {
  /** Strong, and in its quotes. */
  etag: string;
  lastModified: Date;
  /** Clients set the date, so a change can make it earlier. */
  isDateGiven?: boolean;
}

const maxRanges = 16;

/** RFC 9110, 13.2.2, for GET and HEAD. */
export function checkPreconditions(httpRequest: HttpRequest, current: Validators): 304 | 412 | undefined {
  const unmet = unmetPrecondition(httpRequest, current);
  if (unmet) return unmet === 'If-None-Match' ? 304 : 412;
  if (httpRequest.header('if-none-match') !== undefined) return undefined;
  const modified = inWholeSeconds(current.lastModified);
  const since = dateOf(httpRequest.header('if-modified-since'));
  return modified === since || (modified < since && !current.isDateGiven) ? 304 : undefined;
}

/** Of the headers that count for every method, the first that does not hold. The resource need not exist. */
export function unmetPrecondition(
  httpRequest: HttpRequest,
  current: Validators | undefined,
): 'If-Match' | 'If-Unmodified-Since' | 'If-None-Match' | undefined {
  const ifMatch = httpRequest.header('if-match');
  const ifNoneMatch = httpRequest.header('if-none-match');
  if (ifMatch !== undefined && !(current && lists(ifMatch, current.etag))) return 'If-Match';
  if (!current) return undefined;
  if (
    ifMatch === undefined &&
    inWholeSeconds(current.lastModified) > dateOf(httpRequest.header('if-unmodified-since'))
  )
    return 'If-Unmodified-Since';
  return ifNoneMatch && lists(ifNoneMatch.replaceAll('W/', ''), current.etag) ? 'If-None-Match' : undefined;
}

/** An HTTP date has no fraction of a second. */
function inWholeSeconds(date: Date): number {
  return Math.floor(date.getTime() / 1000) * 1000;
}

/** RFC 9110, 14. Undefined means the whole file, and an empty list that no range can be satisfied. */
export function requestedRanges(
  httpRequest: HttpRequest,
  size: number,
  { etag, lastModified }: Validators,
): ByteRange[] | undefined {
  const specs = /^bytes=(.+)$/i
    .exec(httpRequest.header('range') ?? '')?.[1]
    ?.split(',')
    .flatMap((spec) => spec.trim() || []);
  if (!specs?.length || specs.length > maxRanges || httpRequest.req.method !== 'GET') return undefined;
  const ifRange = httpRequest.header('if-range');
  if (ifRange !== undefined && ifRange !== etag && ifRange !== lastModified.toUTCString()) return undefined;

  const ranges: ByteRange[] = [];
  for (const spec of specs) {
    const [, first, last] = /^(\d*)-(\d*)$/.exec(spec) ?? [];
    if ((!first && !last) || (first && last && Number(last) < Number(first))) return undefined;
    // The end of an empty file can be asked for, but no Content-Range can describe it.
    if (!first && size === 0 && Number(last) > 0) return undefined;
    const start = first ? Number(first) : Math.max(size - Number(last), 0);
    if (start < size)
      ranges.push({ start, end: first && last ? Math.min(Number(last), size - 1) : size - 1 });
  }
  // Overlapping ranges would let a short request ask for many times the file.
  return ranges.reduce((total, range) => total + lengthOf(range), 0) > size ? undefined : ranges;
}

function lists(header: string, etag: string): boolean {
  return header.split(',').some((tag) => tag.trim() === '*' || tag.trim() === etag);
}

/** NaN, which no comparison accepts, unless it is an HTTP date. The obsolete asctime form names no zone. */
export function dateOf(header: string | undefined): number {
  if (!header || !/\d\d:\d\d:\d\d/.test(header)) return NaN;
  return Date.parse(header.endsWith('GMT') ? header : `${header} GMT`);
}
