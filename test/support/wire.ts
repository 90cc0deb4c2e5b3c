import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { expect } from 'vitest';
import { type Client, uploadOne } from './client.js';
import type { TestServer } from './server.js';

export const KiB = 1024;
export const MiB = 1024 * KiB;
export const boundary = 'test-boundary-7f3a';
export const multipartType = `multipart/form-data; boundary=${boundary}`;

export function bytesOf(...pieces: (Uint8Array | string)[]) {
  return Buffer.concat(pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)));
}

/** A part that holds JSON, or any text. */
export function field(name: string, value: unknown) {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return bytesOf(`Content-Disposition: form-data; name="${name}"\r\n\r\n`, text);
}

export function filePart(name: string, bytes: Uint8Array | string, filename = 'file.bin') {
  return bytesOf(`Content-Disposition: form-data; name="${name}"; filename="${filename}"\r\n\r\n`, bytes);
}

/** Each part is its headers, a blank line and its content. */
export function multipart(parts: Uint8Array[], mark = boundary) {
  return bytesOf(...parts.flatMap((part) => [`--${mark}\r\n`, part, '\r\n']), `--${mark}--\r\n`);
}

/** `operations` and `map` for `uploadDocument`, whose file is the part "0". */
export function singleUpload(variables = {}, query = uploadOne) {
  return [
    field('operations', { query, variables: { file: null, ...variables } }),
    field('map', { 0: ['variables.file'] }),
  ];
}

export async function post(client: Client, body: Uint8Array | string, contentType = multipartType) {
  const response = await client.fetch('/graphql', {
    method: 'POST',
    body,
    headers: { 'content-type': contentType },
  });
  const json = await response.json();
  return { status: response.status, headers: response.headers, json, data: json.data, errors: json.errors };
}

export async function put(client: Client, path: string, body: Uint8Array | string, headers = {}) {
  const response = await client.fetch(`/upload/${path}`, { method: 'PUT', body: bytesOf(body), headers });
  return { status: response.status, headers: response.headers, json: await response.json() };
}

/** The bytes in HTTP's chunked coding, without the last, empty chunk. */
export function chunk(bytes: Uint8Array) {
  return bytes.length > 0 ? bytesOf(`${bytes.length.toString(16)}\r\n`, bytes, '\r\n') : bytes;
}

export const lastChunk = '0\r\n\r\n';

/** A TCP connection that sends exactly what it is told to, and can stop at any point. */
export class RawConnection {
  readonly socket: Socket;
  readonly closed: Promise<void>;
  private received: Buffer[] = [];
  private wake = () => {};

  constructor(private readonly client: Client) {
    const { hostname, port } = new URL(client.server.url);
    this.socket = connect({ host: hostname, port: Number(port), noDelay: true });
    // A reset shows as a failed write or a missing response.
    this.socket.on('error', () => {});
    this.socket.on('data', (bytes) => {
      this.received.push(bytes);
      this.wake();
    });
    this.closed = new Promise((resolve) => this.socket.once('close', resolve)).then(() => this.wake());
  }

  /** Writes a request's head, with the client's credentials. */
  begin(method: string, path: string, headers: Record<string, string | number> = {}) {
    const all = { host: new URL(this.client.server.url).host, ...this.client.headers, ...headers };
    const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
    this.socket.write(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n`);
    return this;
  }

  /** Begins a multipart POST: chunked, unless it is given a length. */
  beginMultipart(length?: number, headers = {}) {
    const framing = length === undefined ? { 'transfer-encoding': 'chunked' } : { 'content-length': length };
    return this.begin('POST', '/graphql', { 'content-type': multipartType, ...framing, ...headers });
  }

  write(bytes: Uint8Array | string) {
    return new Promise<void>((resolve, reject) =>
      this.socket.write(bytes, (error) => (error ? reject(error) : resolve())),
    );
  }

  /** Waits for the first bytes of an answer, and then reads no more. */
  async stall() {
    if (this.received.length === 0) await once(this.socket, 'data');
    this.socket.pause();
  }

  /** The next response. Throws if the connection closes first. */
  async response() {
    for (this.socket.resume(); ; ) {
      const bytes = Buffer.concat(this.received);
      const start = bytes.indexOf('\r\n\r\n') + 4;
      const head = bytes.toString('latin1', 0, start);
      const end = start + Number(/^content-length: (\d+)/im.exec(head)?.[1] ?? 0);
      if (start >= 4 && bytes.length >= end) {
        this.received = [bytes.subarray(end)];
        const body = bytes.subarray(start, end);
        const json = /^content-type: application\/[\w+-]*json/im.test(head)
          ? JSON.parse(String(body))
          : undefined;
        return { status: Number(head.split(' ')[1]), head, body, json };
      }
      if (this.socket.closed)
        throw new Error(`The connection closed after ${bytes.length} bytes of a response`);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }

  /** The next response, and then the connection is dropped. */
  lastResponse() {
    return this.response().finally(() => this.socket.destroy());
  }
}

export function pathOf(url: string) {
  return url.slice(new URL(url).origin.length);
}

export function documentCount(client: Client): Promise<number> {
  return client.call('{ documents { totalCount } }').then((page) => page.totalCount);
}

/** Runs `work`, and checks that it left no row, no stored bytes and nothing in staging. */
export async function leavingNothing<T>(server: TestServer, work: () => Promise<T>) {
  const state = async () => ({
    rows: await documentCount(server.admin),
    keys: await server.storedKeys(),
  });
  const before = await state();
  const result = await work();
  await expect.poll(() => server.stagedFiles()).toEqual([]);
  expect(await state()).toEqual(before);
  return result;
}

/** Only Linux tells what another process has open. */
export const canSeeDescriptors = process.platform === 'linux';

/** What the server's descriptors point to: paths, or `socket:[…]` and the like. */
export function descriptors(server: TestServer) {
  const folder = `/proc/${server.process.child.pid}/fd`;
  return readdirSync(folder).flatMap((name) => {
    try {
      return readlinkSync(`${folder}/${name}`);
    } catch {
      return [];
    }
  });
}

/** The staged and stored files that the server has open. */
export function openFiles(server: TestServer) {
  return descriptors(server).filter((target) => /\/(staging|files)\/.*[0-9a-f]{12}/.test(target));
}

/** Errors in the log, and warnings from Node. */
export function complaints(server: TestServer) {
  const { stderr } = server.process.output;
  return [...server.logs.filter(({ level }) => level === 'error'), ...(stderr ? [stderr] : [])];
}
