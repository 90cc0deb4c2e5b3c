import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import { OperatorError } from '../../common/errors/operator-error.js';
import { outOfSpace, RequestError } from '../../common/errors/request-errors.js';
import { errorCode } from '../../common/errors/system-errors.js';
import { msg } from '../../common/messages/message.js';
import type { Config } from '../../config/config.js';
import { requireProof, UnprovenAnswer } from './proof.js';

export type S3Settings = Config['s3'] & {
  bucket: string;
  /** Empty, or ends with a slash. */
  prefix: string;
  /** How long a connection may be silent, in milliseconds. */
  timeout?: number;
};

export const maxTries = 3;

/** A client for one bucket, and the one place that decides what is tried again and what a failure means. */
export class Bucket {
  readonly client: S3Client;
  readonly name: string;

  constructor({ bucket, region, endpoint, pathStyle, timeout = 20_000, ...keys }: S3Settings) {
    // No cap on sockets: under one, slow downloads would hold them all while uploads queued.
    const agent = { keepAlive: true, maxSockets: Infinity, maxFreeSockets: 64, timeout };
    this.name = bucket;
    this.client = new S3Client({
      region: region ?? (endpoint && 'us-east-1'),
      endpoint,
      forcePathStyle: pathStyle ?? endpoint !== undefined,
      credentials: credentialsOf(keys),
      // The SDK's own checksums travel in trailers that many compatible servers refuse, or store as content.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      expectContinueHeader: false,
      // The SDK cannot send a stream twice, so `send` does the retrying.
      maxAttempts: 1,
      // Without a logger it writes to the console that a stream was not retried.
      logger: { debug() {}, info() {}, warn() {}, error() {} },
      requestHandler: {
        httpAgent: new HttpAgent(agent),
        httpsAgent: new HttpsAgent(agent),
        connectionTimeout: 5000,
        socketTimeout: timeout,
      },
    });
    requireProof(this.client);
  }

  /** Runs a request, again if it fails in a way that may pass. Every failure comes out as a `RequestError`. */
  async send<T>(request: (client: S3Client) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await request(this.client);
      } catch (error) {
        if (tries === maxTries || !mayPass(error)) throw requestErrorFor(error);
        await sleep(50 * 4 ** tries * (0.5 + Math.random() / 2));
      }
    }
  }
}

/** Without keys the SDK looks further: a profile, a web identity, the container's or the machine's role. */
function credentialsOf(keys: Pick<S3Settings, 'accessKeyId' | 'secretAccessKey' | 'sessionToken'>) {
  const { accessKeyId, secretAccessKey, sessionToken } = keys;
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken };
  if (!accessKeyId && !secretAccessKey) return undefined;
  throw new OperatorError('AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY must be set together.');
}

/** For `.catch()`: S3's errors of these names give undefined, and anything else is thrown on. */
export function ignoring(...names: string[]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof Error && names.includes(error.name)) return undefined;
    throw error;
  };
}

export function requestErrorFor(cause: unknown): RequestError {
  if (cause instanceof RequestError) return cause;
  if (isFull(cause)) return outOfSpace(cause);
  return new RequestError('UNAVAILABLE', msg('server.storeUnreachable'), { cause, retryAfterSeconds: 2 });
}

// S3 gives these a 4xx status. After RequestTimeTooSkewed the SDK has corrected its clock.
const passingNames = [
  'RequestTimeout',
  'RequestTimeTooSkewed',
  'BadDigest',
  'IncompleteBody',
  'TimeoutError',
];

function mayPass(error: unknown): boolean {
  if (!(error instanceof Error) || error instanceof RequestError || isFull(error)) return false;
  if (error instanceof UnprovenAnswer || passingNames.includes(error.name)) return true;
  const status = statusOf(error);
  if (status === undefined || status < 300) return errorCode(error) !== undefined;
  return status === 408 || status === 429 || (status >= 500 && status !== 501);
}

function isFull(error: unknown): boolean {
  return statusOf(error) === 507 || (error instanceof S3ServiceException && error.name === 'QuotaExceeded');
}

/** A proxy's error page does not parse as an S3 error, but has a status all the same. */
function statusOf(error: unknown): number | undefined {
  const metadata = error instanceof Error && '$metadata' in error ? error.$metadata : undefined;
  const status =
    metadata instanceof Object && 'httpStatusCode' in metadata ? metadata.httpStatusCode : undefined;
  return typeof status === 'number' ? status : undefined;
}
