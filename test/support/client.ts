import { createHash } from 'node:crypto';

export const documentFields =
  'id name description contentType size sha256 createdAt updatedAt downloadUrl owner { id }';
export const errorFields = 'errors { code message field }';

export const uploadOne = `mutation ($file: Upload!, $name: String, $description: String, $sha256: String, $ownerId: ID, $idempotencyKey: String) {
  uploadDocument(file: $file, name: $name, description: $description, sha256: $sha256, ownerId: $ownerId, idempotencyKey: $idempotencyKey) {
    document { ${documentFields} } ${errorFields} } }`;

export const uploadMany = `mutation ($files: [UploadInput!]!, $atomic: Boolean! = true, $ownerId: ID, $idempotencyKey: String) {
  uploadDocuments(files: $files, atomic: $atomic, ownerId: $ownerId, idempotencyKey: $idempotencyKey) {
    documents { ${documentFields} } ${errorFields} } }`;

export function sha256(bytes: Uint8Array | string) {
  return createHash('sha256').update(bytes).digest('hex');
}

export function fileOf(bytes: Uint8Array | string, name = 'file.bin', type = '') {
  return new File([bytes], name, { type });
}

/** A request body for one operation or a batch: multipart if there are files among the variables, else JSON. */
export function encode(operations: unknown): { body: FormData | string; headers: Record<string, string> } {
  const paths = new Map<Blob, string[]>();
  const extract = (value: unknown, path: string[]): unknown => {
    if (value instanceof Blob) {
      paths.set(value, [...(paths.get(value) ?? []), path.join('.')]);
      return null;
    }
    if (Array.isArray(value)) return value.map((item, index) => extract(item, [...path, String(index)]));
    if (value === null || typeof value !== 'object') return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, extract(item, [...path, key])]),
    );
  };
  const json = JSON.stringify(extract(operations, []));
  if (paths.size === 0) return { body: json, headers: { 'content-type': 'application/json' } };
  const body = new FormData();
  body.append('operations', json);
  body.append('map', JSON.stringify({ ...[...paths.values()] }));
  for (const [index, file] of [...paths.keys()].entries()) body.append(String(index), file);
  return { body, headers: {} };
}

/** Someone calling the API over HTTP, with a bearer token or without. */
export class Client {
  constructor(
    readonly server: { url: string },
    readonly token?: string,
    readonly user?: { id: string; ssoId: string; password?: string },
  ) {}

  get headers(): Record<string, string> {
    return this.token ? { authorization: `Bearer ${this.token}` } : {};
  }

  /** The same person, at another server. */
  at(server: { url: string }) {
    return new Client(server, this.token, this.user);
  }

  fetch(path: string, init: RequestInit = {}) {
    return fetch(this.server.url + path, { ...init, headers: { ...this.headers, ...init.headers } });
  }

  /** The whole answer: `status`, `headers`, `data` and `errors`. */
  async send(query: string, variables = {}, extraHeaders = {}) {
    const { body, headers } = encode({ query, variables });
    const response = await this.fetch('/graphql', {
      method: 'POST',
      body,
      headers: { ...headers, ...extraHeaders },
    });
    return { status: response.status, headers: response.headers, ...(await response.json()) };
  }

  /** The value of the operation's first field. Throws on a top-level error. */
  async call(query: string, variables = {}) {
    const { data, errors } = await this.send(query, variables);
    if (errors) throw new Error(`${errors[0].extensions?.code}: ${errors[0].message}`);
    return Object.values(data)[0];
  }

  /** The payload of `uploadDocument`. */
  tryUpload(file: File, args = {}) {
    return this.call(uploadOne, { file, ...args });
  }

  /** The stored document. Throws if there is none. */
  async upload(file: File, args = {}) {
    const { document, errors } = await this.tryUpload(file, args);
    if (!document) throw new Error(JSON.stringify(errors));
    return document;
  }

  /** The payload of `uploadDocuments`. Takes files, or inputs with a file. */
  uploadAll(files: (File | { file: File })[], args = {}) {
    return this.call(uploadMany, {
      files: files.map((file) => (file instanceof File ? { file } : file)),
      ...args,
    });
  }

  async logIn(ssoId: string, password: string) {
    const { token, user, errors } = await this.call(
      `mutation ($ssoId: String!, $password: String!) { login(ssoId: $ssoId, password: $password) { token user { id ssoId } ${errorFields} } }`,
      { ssoId, password },
    );
    if (!token) throw new Error(JSON.stringify(errors));
    return new Client(this.server, token, { ...user, password });
  }
}

export async function download(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  return {
    status: response.status,
    headers: response.headers,
    bytes: Buffer.from(await response.arrayBuffer()),
  };
}

/** A payload's problems, each as `CODE path.to.field`. */
export function problemsOf(payload: { errors: { code: string; field: string[] }[] }) {
  return payload.errors.map(({ code, field }) => `${code} ${field.join('.')}`);
}

/** The codes of an answer's top-level errors. */
export function codesOf(answer: { errors?: { extensions: { code: string } }[] }) {
  return (answer.errors ?? []).map((error) => error.extensions.code);
}
