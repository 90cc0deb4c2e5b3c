import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// On Node 20 the SDK would otherwise write a notice to standard error, in every process.
const quietSdk = { AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' };

/**
 * An S3 server, as `http://KEY:SECRET@host:port/bucket`, with `?region=` if it needs one: that of
 * TEST_S3_URL, whose bucket must exist, or else s3rver. `remove` takes away all that the run stored.
 */
export async function startS3(given = process.env.TEST_S3_URL) {
  if (given) {
    const url = new URL(given);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/holdall-test-${randomBytes(4).toString('hex')}`;
    return { url: url.href, remove: () => removeObjects(s3Settings(url.href, '')) };
  }
  const folder = await mkdtemp(join(tmpdir(), 'holdall-s3-'));
  // s3rver makes its continuation tokens with DES.
  const execArgv = ['--openssl-legacy-provider', '--no-deprecation'];
  const child = fork(new URL('./s3-emulator.js', import.meta.url), [folder], { execArgv });
  const exited = once(child, 'exit');
  const [port] = await Promise.race([
    once(child, 'message'),
    exited.then(() => Promise.reject(new Error('s3rver did not start'))),
  ]);
  return {
    url: `http://S3RVER:S3RVER@127.0.0.1:${port}/holdall`,
    async remove() {
      child.kill('SIGKILL');
      await exited;
      await rm(folder, { recursive: true, force: true });
    },
  };
}

/** Holdall's settings for a new prefix. Keys and endpoint are explicit, so the SDK looks nowhere else. */
export function s3Settings(s3Url: string, prefix = randomBytes(6).toString('hex')): Record<string, string> {
  const { origin, pathname, username, password, searchParams } = new URL(s3Url);
  if (!username || !password) throw new Error('TEST_S3_URL must be http://KEY:SECRET@host:port/bucket');
  return {
    HOLDALL_STORAGE: `s3:/${pathname}/${prefix}`,
    AWS_ENDPOINT_URL: origin,
    AWS_REGION: searchParams.get('region') ?? 'us-east-1',
    AWS_ACCESS_KEY_ID: decodeURIComponent(username),
    AWS_SECRET_ACCESS_KEY: decodeURIComponent(password),
    ...quietSdk,
  };
}

/** Runs `work` with a client of the test's own, and the bucket and prefix of an installation. */
export async function withS3(settings: Record<string, string>, work) {
  Object.assign(process.env, quietSdk);
  const { S3 } = await import('@aws-sdk/client-s3');
  const client = new S3({
    endpoint: settings.AWS_ENDPOINT_URL,
    region: settings.AWS_REGION,
    credentials: { accessKeyId: settings.AWS_ACCESS_KEY_ID, secretAccessKey: settings.AWS_SECRET_ACCESS_KEY },
    forcePathStyle: true,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
  const [, Bucket, path] = /^s3:\/\/([^/]+)\/(.+?)\/?$/.exec(settings.HOLDALL_STORAGE);
  try {
    return await work(client, { Bucket, Prefix: `${path}/` });
  } finally {
    client.destroy();
  }
}

export function objectNames(settings: Record<string, string>): Promise<string[]> {
  return withS3(settings, async (client, where) => {
    const names = [];
    let ContinuationToken: string | undefined;
    do {
      const page = await client.listObjectsV2({ ...where, ContinuationToken });
      names.push(...(page.Contents ?? []).map((object) => object.Key));
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
    return names;
  });
}

/** The multipart uploads that were begun, and neither completed nor aborted. */
export function unfinishedUploads(settings: Record<string, string>) {
  return withS3(settings, async (client, where) => (await client.listMultipartUploads(where)).Uploads ?? []);
}

async function removeObjects(settings: Record<string, string>) {
  const [names, uploads] = await Promise.all([objectNames(settings), unfinishedUploads(settings)]);
  await withS3(settings, async (client, { Bucket }) => {
    for (const { Key, UploadId } of uploads) await client.abortMultipartUpload({ Bucket, Key, UploadId });
    const work = async () => {
      while (names.length > 0) await client.deleteObject({ Bucket, Key: names.pop() });
    };
    await Promise.all(Array.from({ length: 8 }, work));
  });
}
