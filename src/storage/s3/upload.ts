import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  HeadObjectCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { allFinished } from '../../common/async.js';
import { type BlobSource, type ByteRange, lengthOf } from '../blob-store.js';
import { type Bucket, ignoring } from './bucket.js';
import { partsOf, usualPartSize } from './parts.js';

const partsAtOnce = 4;
const ContentType = 'application/octet-stream';

interface Payload {
  Body: Readable;
  ContentLength: number;
  ContentMD5: string;
}

/** Streams a source into an object. No part is ever held in memory: a retry reads it again. */
export async function upload(bucket: Bucket, Key: string, source: BlobSource): Promise<void> {
  const object = { Bucket: bucket.name, Key };
  if (source.size <= usualPartSize) {
    await sendBytes(bucket, source, undefined, (client, payload, abortSignal) =>
      client.send(new PutObjectCommand({ ...object, ...payload, ContentType }), { abortSignal }),
    );
    return;
  }
  const { UploadId } = await bucket.send((client) =>
    client.send(new CreateMultipartUploadCommand({ ...object, ContentType })),
  );
  try {
    const Parts = await sendParts(bucket, { ...object, UploadId }, source);
    await bucket.send((client) =>
      client
        .send(new CompleteMultipartUploadCommand({ ...object, UploadId, MultipartUpload: { Parts } }))
        .catch(async (error) => {
          // An earlier try may have worked, and only its answer been lost.
          const made = await client.send(new HeadObjectCommand(object)).catch(() => undefined);
          if (made?.ContentLength !== source.size) throw error;
        }),
    );
  } catch (error) {
    // Parts are paid for until they are aborted. If that fails too, the sweep does it.
    await abortUpload(bucket, Key, UploadId).catch(() => {});
    throw error;
  }
}

export async function abortUpload(bucket: Bucket, Key: string, UploadId: string | undefined): Promise<void> {
  await bucket.send((client) =>
    client
      .send(new AbortMultipartUploadCommand({ Bucket: bucket.name, Key, UploadId }))
      .catch(ignoring('NoSuchUpload')),
  );
}

async function sendParts(
  bucket: Bucket,
  target: { Bucket: string; Key: string; UploadId: string | undefined },
  source: BlobSource,
): Promise<CompletedPart[]> {
  const waiting = partsOf(source.size).entries();
  const sent: CompletedPart[] = [];
  let failed = false;
  const work = async (): Promise<void> => {
    for (const [index, range] of waiting) {
      if (failed) return;
      const PartNumber = index + 1;
      const { ETag } = await sendBytes(bucket, source, range, (client, payload, abortSignal) =>
        client.send(new UploadPartCommand({ ...target, ...payload, PartNumber }), { abortSignal }),
      ).catch((error) => {
        failed = true;
        throw error;
      });
      sent[index] = { PartNumber, ETag };
    }
  };
  // A part that is still on its way when the upload is aborted can outlive the abort.
  await allFinished(Array.from({ length: partsAtOnce }, work));
  return sent;
}

/** Content-MD5 is the one checksum that every S3 server knows. Being a header, it costs a first reading. */
async function sendBytes<T>(
  bucket: Bucket,
  source: BlobSource,
  range: ByteRange | undefined,
  request: (client: S3Client, payload: Payload, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const ContentLength = range ? lengthOf(range) : source.size;
  const ContentMD5 = await md5Of(source.createReadStream(range), ContentLength);
  return bucket.send(async (client) => {
    // The SDK neither watches the stream nor, when the answer comes early, ends the request.
    const stop = new AbortController();
    const Body = source.createReadStream(range).on('error', (error) => stop.abort(error));
    try {
      return await request(client, { Body, ContentLength, ContentMD5 }, stop.signal);
    } catch (error) {
      stop.abort(error);
      throw stop.signal.reason;
    } finally {
      Body.destroy();
    }
  });
}

async function md5Of(stream: AsyncIterable<Buffer>, expected: number): Promise<string> {
  const hash = createHash('md5');
  let seen = 0;
  for await (const chunk of stream) {
    hash.update(chunk);
    seen += chunk.length;
  }
  if (seen !== expected) throw new Error(`The source gave ${seen} bytes instead of ${expected}`);
  return hash.digest('base64');
}
