import { randomUUID } from 'node:crypto';
import type { Connection } from './connection.js';
import { contentOf, hashOf, isContentAt, MiB } from './content.js';

export interface Stored {
  id?: string;
  size: number;
  sha256?: string;
  downloadUrl?: string;
}

export type Call<T> = (connection: Connection) => Promise<T>;

// As long as a browser's.
const boundary = '----HoldallBenchBoundary7MA4YWxkTrZu0gW';

/** As much of a server as a request needs. */
interface Target {
  name: string;
  port: number;
  token?: string;
}

function head(server: Target, type: string, length: number): Buffer {
  const authorization = server.token ? `Authorization: Bearer ${server.token}\r\n` : '';
  return Buffer.from(
    `POST /graphql HTTP/1.1\r\nHost: 127.0.0.1:${server.port}\r\n${authorization}Content-Type: ${type}\r\nContent-Length: ${length}\r\n\r\n`,
  );
}

/** `content` is the size of every file, or the bytes of each. */
function multipart(
  server: Target,
  operations: object,
  paths: string[],
  content: number | Buffer[],
): Buffer[] {
  const part = (name: string | number, rest = '') =>
    `\r\n--${boundary}\r\nContent-Disposition: form-data; name="${name}"${rest}\r\n\r\n`;
  const map = { ...paths.map((path) => [path]) };
  const body = [
    Buffer.from(
      (part('operations') + JSON.stringify(operations) + part('map') + JSON.stringify(map)).slice(2),
    ),
    ...paths.flatMap((_, index) => [
      Buffer.from(part(index, `; filename="report-${index}.bin"\r\nContent-Type: application/octet-stream`)),
      ...(typeof content === 'number' ? contentOf(content) : content.slice(index, index + 1)),
    ]),
    Buffer.from(`\r\n--${boundary}--\r\n`),
  ];
  const length = body.reduce((total, piece) => total + piece.length, 0);
  const request = [head(server, `multipart/form-data; boundary=${boundary}`, length), ...body];
  return length < 8 * MiB ? [Buffer.concat(request)] : request;
}

function checker(server: Target, size: number): (stored: Stored | undefined) => Stored {
  // Only Holdall knows the hash.
  const sha256 = server.token && hashOf(size);
  return (stored) => {
    if (stored?.size !== size || stored.sha256 !== sha256)
      throw new Error(`${server.name} stored ${JSON.stringify(stored)}`);
    return stored;
  };
}

export function uploadCall(server: Target, size: number, moreFields = ''): Call<Stored> {
  const fields = server.token ? `size sha256 ${moreFields}` : 'size';
  const query = `mutation ($file: Upload!) { uploadDocument(file: $file) { document { ${fields} } } }`;
  const request = multipart(server, { query, variables: { file: null } }, ['variables.file'], size);
  return sendUpload(server, size, () => request);
}

/** A small upload with a new idempotency key each time. */
export function keyedUploadCall(server: Target, size: number): Call<Stored> {
  const query =
    'mutation ($file: Upload!, $key: String) { uploadDocument(file: $file, idempotencyKey: $key) { document { size sha256 } } }';
  const key = randomUUID();
  const template = Buffer.concat(
    multipart(server, { query, variables: { file: null, key } }, ['variables.file'], size),
  );
  const start = template.indexOf(key);
  const [before, after] = [template.subarray(0, start), template.subarray(start + key.length)];
  return sendUpload(server, size, () => [Buffer.concat([before, Buffer.from(randomUUID()), after])]);
}

function sendUpload(server: Target, size: number, request: () => Buffer[]): Call<Stored> {
  const check = checker(server, size);
  return async (connection) =>
    check(
      (await connection.json<{ uploadDocument: { document: Stored } }>(request())).uploadDocument.document,
    );
}

export function numbered(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `report-${index}.bin`);
}

export function batchCall(server: Target, names: string[], size: number): Call<void> {
  return describedBatchCall(
    server,
    names.map((name) => ({ name })),
    size,
  );
}

/** Each of `inputs` is an `UploadInput` without its file. */
export function describedBatchCall(server: Target, inputs: object[], size: number): Call<void> {
  const query =
    'mutation ($files: [UploadInput!]!) { uploadDocuments(files: $files) { documents { size sha256 } } }';
  const variables = { files: inputs.map((input) => ({ file: null, ...input })) };
  const request = multipart(
    server,
    { query, variables },
    inputs.map((_, index) => `variables.files.${index}.file`),
    size,
  );
  const check = checker(server, size);
  return async (connection) => {
    const { documents } = (await connection.json<{ uploadDocuments: { documents: Stored[] } }>(request))
      .uploadDocuments;
    for (const index of inputs.keys()) check(documents[index]);
  };
}

/** Gives the ids. */
export function textsCall(server: Target, files: { name: string; text: string }[]): Call<string[]> {
  const query = 'mutation ($files: [UploadInput!]!) { uploadDocuments(files: $files) { documents { id } } }';
  const request = multipart(
    server,
    { query, variables: { files: files.map(({ name }) => ({ file: null, name })) } },
    files.map((_, index) => `variables.files.${index}.file`),
    files.map(({ text }) => Buffer.from(text)),
  );
  return async (connection) => {
    const { documents } = (
      await connection.json<{ uploadDocuments: { documents: { id: string }[] } }>(request)
    ).uploadDocuments;
    if (documents.length !== files.length) throw new Error(`${server.name} stored ${documents.length} files`);
    return documents.map(({ id }) => id);
  };
}

export function queryCall<T>(server: Target, query: string, variables = {}): Call<T> {
  const body = Buffer.from(JSON.stringify({ query, variables }));
  const request = [Buffer.concat([head(server, 'application/json', body.length), body])];
  return (connection) => connection.json<T>(request);
}

export function loginCall(server: Target, ssoId: string, password: string) {
  return queryCall<{ login: { token: string; user: { id: string } } }>(
    server,
    'mutation ($ssoId: String!, $password: String!) { login(ssoId: $ssoId, password: $password) { token user { id } } }',
    { ssoId, password },
  );
}

/** Checks every byte. */
export function downloadCall(url: string, size: number): Call<void> {
  const { pathname, search, host } = new URL(url);
  const request = [Buffer.from(`GET ${pathname}${search} HTTP/1.1\r\nHost: ${host}\r\n\r\n`)];
  return async (connection) => {
    let received = 0;
    await connection.send(request, (bytes) => {
      if (!isContentAt(bytes, received)) throw new Error(`${url} has wrong bytes after ${received}`);
      received += bytes.length;
    });
    if (received !== size) throw new Error(`${url} gave ${received} of ${size} bytes`);
  };
}
