import { randomBytes } from 'node:crypto';
import { processRequest } from 'graphql-upload-minimal';
import { LRUCache } from 'lru-cache';
import { RequestError } from '../../common/errors/request-errors.js';
import type { MultipartBody } from './body.js';
import { isContainer } from './file-map.js';

// Never shown to a client, so no field contains it.
const boundary = randomBytes(16).toString('hex');
const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
const ignore = (): void => {};

/**
 * Has graphql-upload-minimal hold `operations` and `map` to the spec. It is shown no file: its parser cuts one short
 * at a stray boundary, hangs on a repeated part, skips parts whose headers are legal but unusual, and can throw twice,
 * the second time with nobody listening.
 */
export class SpecCheck {
  // Once a map's paths are known to lead somewhere, the answer depends on its text alone, and clients repeat a few texts.
  private readonly acceptedMaps = new LRUCache<string, true>({
    maxSize: 200_000,
    maxEntrySize: 40_000,
    sizeCalculation: (_accepted, map) => map.length + 200,
  });

  /** The operations of a body whose map has come. */
  async operationsOf({ fields, operations }: MultipartBody): Promise<object> {
    const map = fields.get('map') ?? '';
    if (isContainer(operations) && this.acceptedMaps.get(map)) return operations;
    const read = await readFields(fields);
    this.acceptedMaps.set(map, true);
    return read;
  }
}

async function readFields(fields: ReadonlyMap<string, string>): Promise<object> {
  let body = `--${boundary}`;
  for (const [name, json] of fields)
    body += `\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${json}\r\n--${boundary}`;
  try {
    return await processRequest(
      { headers, pipe: (parser) => parser.write(body), unpipe: ignore, once: ignore, resume: ignore },
      undefined,
      { maxFieldSize: Infinity },
    );
  } catch (error) {
    if (!(error instanceof Error && 'status' in error)) throw error;
    throw new RequestError(error.status === 413 ? 'REQUEST_TOO_LARGE' : 'BAD_REQUEST', error.message);
  }
}
