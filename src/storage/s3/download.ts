import { finished, Readable } from 'node:stream';
import { GetObjectCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import { type ByteRange, lengthOf, type OpenedBlob } from '../blob-store.js';
import { type Bucket, ignoring, maxTries, requestErrorFor } from './bucket.js';

/** Opens an object, or a range of it. Undefined if there is none. */
export async function download(
  bucket: Bucket,
  key: string,
  range?: ByteRange,
): Promise<OpenedBlob | undefined> {
  const first = await get(bucket, key, range);
  if (!first) return undefined;
  const { size } = first;
  const rest = { start: range?.start ?? 0, end: Math.min(range?.end ?? Infinity, size - 1) };
  return { size, body: new ResumingBody(first.body, rest, (left) => get(bucket, key, left)) };
}

function get(bucket: Bucket, Key: string, range: ByteRange | undefined): Promise<OpenedBlob | undefined> {
  const object = { Bucket: bucket.name, Key };
  return bucket.send(async (client) => {
    const answer = await client
      .send(new GetObjectCommand({ ...object, Range: range && `bytes=${range.start}-${range.end}` }))
      .catch((error) => (error?.name === 'InvalidRange' ? 'too short' : ignoring('NoSuchKey')(error)));
    if (!answer) return undefined;
    if (answer === 'too short') {
      const { ContentLength = 0 } = await client.send(new HeadObjectCommand(object));
      return { size: ContentLength, body: Readable.from([]) };
    }
    const { Body: body, ContentLength, ContentRange = '' } = answer;
    if (!(body instanceof Readable)) throw new Error('The store answered without a body');
    const [, start = 0, size = ContentLength] = /^bytes (\d+)-\d+\/(\d+)$/.exec(ContentRange) ?? [];
    const wanted = { start: range?.start ?? 0, end: Math.min(range?.end ?? Infinity, Number(size) - 1) };
    if (Number(start) === wanted.start && ContentLength === lengthOf(wanted))
      return { size: Number(size), body };
    body.destroy();
    throw new Error('The store did not answer with the bytes that were asked for');
  });
}

/**
 * Carries on from where a broken connection stopped. Both S3 and our own timeout close one that is idle,
 * as it is whenever a client pauses, and the next is not opened until the client wants more.
 */
class ResumingBody extends Readable {
  private response: Readable | undefined;
  private fruitlessTries = 0;
  private wanted = false;

  constructor(
    first: Readable,
    private readonly rest: ByteRange,
    private readonly reopen: (rest: ByteRange) => Promise<OpenedBlob | undefined>,
  ) {
    super();
    this.follow(first);
  }

  override _read(): void {
    this.wanted = true;
    if (this.response) this.response.resume();
    else this.reconnect().catch((error) => this.destroy(error));
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.response?.destroy();
    done(error);
  }

  private follow(response: Readable): void {
    this.response = response;
    response.on('data', (chunk: Buffer) => {
      if (this.response !== response) return;
      this.rest.start += chunk.length;
      this.fruitlessTries = 0;
      this.wanted = false;
      if (!this.push(chunk)) response.pause();
    });
    finished(response, (error) => {
      this.response = undefined;
      if (this.destroyed) return;
      if (lengthOf(this.rest) <= 0) this.push(null);
      else if (++this.fruitlessTries === maxTries) this.destroy(requestErrorFor(error));
      else if (this.wanted) this._read();
    });
  }

  private async reconnect(): Promise<void> {
    const opened = await this.reopen(this.rest);
    if (!opened) throw new Error('The object was deleted while it was being read');
    if (this.destroyed) opened.body.destroy();
    else this.follow(opened.body);
  }
}
