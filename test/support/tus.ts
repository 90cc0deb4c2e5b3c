import { request } from 'node:http';
import { Upload } from 'tus-js-client';
import { type Client, documentFields, download, sha256 } from './client.js';

export const tusHeaders = { 'tus-resumable': '1.0.0' };
export const bytesHeaders = { ...tusHeaders, 'content-type': 'application/offset+octet-stream' };

export function encodeMetadata(metadata: Record<string, string>) {
  return Object.entries(metadata)
    .map(([key, value]) => `${key} ${Buffer.from(value).toString('base64')}`)
    .join(',');
}

/** The status of a refusal, with its first error. */
export async function refusalOf(answer: Response | Promise<Response>) {
  const response = await answer;
  const [{ message, extensions }] = (await response.json()).errors;
  return { status: response.status, message, ...extensions };
}

export function announce(client: Client, size: number, metadata = {}) {
  const headers = {
    ...tusHeaders,
    'upload-length': String(size),
    'upload-metadata': encodeMetadata(metadata),
  };
  return client.fetch('/tus', { method: 'POST', headers });
}

/** One upload, driven request by request. */
export class ManualUpload {
  constructor(
    readonly client: Client,
    readonly path: string,
  ) {}

  static async begin(client: Client, size: number, metadata = {}) {
    const response = await announce(client, size, metadata);
    if (response.status !== 201) throw new Error(await response.text());
    return new ManualUpload(client, `/tus/${response.headers.get('location').split('/').at(-1)}`);
  }

  /** The same upload, for another person or at another server. */
  via(client: Client) {
    return new ManualUpload(client, this.path);
  }

  head() {
    return this.client.fetch(this.path, { method: 'HEAD', headers: tusHeaders });
  }

  async offset() {
    return Number((await this.head()).headers.get('upload-offset') ?? Number.NaN);
  }

  patch(offset: number, body: Uint8Array | string) {
    const headers = { ...bytesHeaders, 'upload-offset': String(offset) };
    return this.client.fetch(this.path, { method: 'PATCH', headers, body });
  }

  cancel() {
    return this.client.fetch(this.path, { method: 'DELETE', headers: tusHeaders });
  }

  /** A PATCH whose body the test writes, of unknown length unless a header says otherwise. */
  open(offset: number, extraHeaders = {}) {
    const headers = { ...this.client.headers, ...bytesHeaders, 'upload-offset': offset, ...extraHeaders };
    const body = request(this.client.server.url + this.path, { method: 'PATCH', headers, agent: false });
    const answer = new Promise<Response>((resolve, reject) => {
      body.on('error', reject).on('response', async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve(new Response(text || null, { status: response.statusCode, headers: response.headers }));
      });
    });
    answer.catch(() => {});
    const write = (bytes: Uint8Array) => new Promise((resolve) => body.write(bytes, resolve));
    return { body, write, answer };
  }
}

/** Uploads with tus-js-client, and resolves to the id of the document. */
export function uploadWithClient(client: Client, bytes: Buffer, options = {}) {
  return new Promise<string>((resolve, reject) => {
    new Upload(bytes, {
      endpoint: `${client.server.url}/tus`,
      headers: client.headers,
      retryDelays: null,
      onError: reject,
      onSuccess: ({ lastResponse }) => resolve(lastResponse.getHeader('Holdall-Document-Id')),
      ...options,
    }).start();
  });
}

/** The document that an id or an answer names, with the hash of what downloading it gives. */
export async function documentOf(client: Client, named: string | Response) {
  const id = typeof named === 'string' ? named : named.headers.get('holdall-document-id');
  const document = await client.call(`query ($id: ID!) { document(id: $id) { ${documentFields} } }`, { id });
  return { ...document, downloaded: sha256((await download(document.downloadUrl)).bytes) };
}

export async function documentCount(client: Client) {
  return (await client.call('{ documents { totalCount } }')).totalCount;
}
