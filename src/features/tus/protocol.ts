import { randomUUID } from 'node:crypto';
import { type Locker, Server, TUS_RESUMABLE } from '@tus/server';
import { senderOf } from '../../access/actor.js';
import { badRequest } from '../../common/errors/request-errors.js';
import type { Guard } from '../../http/guards.js';
import type { HttpRequest } from '../../http/request.js';
import { refuseCompressed } from '../../intake/compression.js';
import { requestTooLarge } from '../../intake/limits.js';
import { essenceOf } from '../../intake/multipart/header-value.js';
import type { UploadSlots } from '../../intake/upload-slots.js';
import { RequestDataStore } from './data-store.js';
import { ProtocolError, sendTusError } from './error-responses.js';
import type { ResumableUploads } from './resumable-uploads.js';
import type { ResumableUpload } from './tables.js';

export interface TusParts {
  resumable: ResumableUploads;
  uploadSlots: UploadSlots;
  uploadPolicy: { maxFileSize: number; maxRequestSize: number };
}

const bytesType = 'application/offset+octet-stream';
const passedOn = ['tus-resumable', 'content-length', 'upload-offset'];
const passedOnAtCreation = [
  ...passedOn,
  'upload-length',
  'upload-defer-length',
  'upload-metadata',
  'upload-concat',
];

/** Each piece is stored by a compare-and-set on the offset, which holds across servers as no lock here could. */
const noLocks: Locker = { newLock: () => ({ lock: async () => {}, unlock: async () => {} }) };

/** Answers one tus 1.0 request. `id` is undefined for the endpoint itself. */
export async function answerTus(
  parts: TusParts,
  httpRequest: HttpRequest,
  id: string | undefined,
): Promise<void> {
  const { req, res } = httpRequest;
  const method = methodOf(httpRequest, id);
  const store = new RequestDataStore(parts.resumable, httpRequest, method);
  res.setHeader('Tus-Resumable', TUS_RESUMABLE);
  try {
    if (method !== 'OPTIONS') await admit(parts, httpRequest, method, id);
    const response = await askLibrary(parts, httpRequest, store, method, id);
    for (const [name, value] of response.headers) {
      // CORS is decided for the whole server, in one place.
      if (/^(tus-|upload-|location$|cache-control$)/.test(name)) res.setHeader(name, value);
    }
    if (store.upload) describe(httpRequest, method, store.upload);
    res.statusCode = response.status;
    res.end();
  } catch (error) {
    sendTusError(httpRequest, method, error);
  }
  // Its sender has not learnt its address, so it would only take up room.
  const stranded = method === 'POST' && (res.statusCode !== 201 || req.readableAborted);
  if (stranded && store.upload?.documentId === null) await store.remove(store.upload.id).catch(() => {});
}

/** The protocol's version is checked before the login. OPTIONS needs neither, also when a POST stands for it. */
export async function requireSender(
  httpRequest: HttpRequest,
  id: string | undefined,
  login: Guard,
): Promise<void> {
  if (methodOf(httpRequest, id) === 'OPTIONS') return;
  // No form can send this header, so it also keeps other sites from using the login cookie.
  if (httpRequest.header('tus-resumable') !== TUS_RESUMABLE) {
    httpRequest.res.setHeader('Tus-Version', TUS_RESUMABLE);
    throw new ProtocolError(
      412,
      `This route speaks tus, and needs the header "Tus-Resumable: ${TUS_RESUMABLE}".`,
    );
  }
  await login.admit(httpRequest, []);
}

export function refuseTus(httpRequest: HttpRequest, id: string | undefined, error: unknown): void {
  httpRequest.res.setHeader('Tus-Resumable', TUS_RESUMABLE);
  sendTusError(httpRequest, methodOf(httpRequest, id), error);
}

function methodOf(httpRequest: HttpRequest, id: string | undefined): string {
  const { method = '' } = httpRequest.req;
  const override = method === 'POST' && id !== undefined && httpRequest.header('x-http-method-override');
  return override ? override.toUpperCase() : method;
}

async function admit(parts: TusParts, httpRequest: HttpRequest, method: string, id: string | undefined) {
  const { user } = await httpRequest.requireCaller();
  if (id !== undefined && !['HEAD', 'PATCH', 'DELETE'].includes(method))
    throw badRequest('A POST to an upload needs X-HTTP-Method-Override: HEAD, PATCH or DELETE.');
  if (method !== 'POST' && method !== 'PATCH') return;

  const length = Number(httpRequest.header('content-length') ?? 0);
  if ((method === 'PATCH' || length > 0) && !carriesBytes(httpRequest))
    throw new ProtocolError(415, `The bytes of an upload need "Content-Type: ${bytesType}".`);
  if ((httpRequest.header('content-encoding') ?? 'identity') !== 'identity')
    throw badRequest('An upload takes the plain bytes, with no Content-Encoding.');
  refuseCompressed((name) => httpRequest.header(name));
  const { maxRequestSize } = parts.uploadPolicy;
  if (length > maxRequestSize) throw requestTooLarge(maxRequestSize);
  httpRequest.onClose(parts.uploadSlots.take(senderOf(user)));
}

/** Resolves to a successful response, or throws. */
async function askLibrary(
  { uploadPolicy }: TusParts,
  httpRequest: HttpRequest,
  datastore: RequestDataStore,
  method: string,
  id: string | undefined,
): Promise<Response> {
  const { baseUrl } = httpRequest;
  const failures: unknown[] = [];
  const server = new Server({
    path: '/tus',
    datastore,
    locker: noLocks,
    // Only to announce it: our own refusal names the file and the limit.
    maxSize: method === 'OPTIONS' ? uploadPolicy.maxFileSize : 0,
    namingFunction: () => randomUUID(),
    getFileIdFromRequest: () => id,
    generateUrl: (_request, upload) => `${baseUrl}/tus/${upload.id}`,
    onUploadFinish: () => datastore.finish().then(() => ({})),
    onResponseError: (_request, error) => void failures.push(error),
  });
  const headers = new Headers(carriesBytes(httpRequest) ? { 'content-type': bytesType } : {});
  for (const name of method === 'POST' ? passedOnAtCreation : passedOn) {
    const value = httpRequest.header(name);
    if (value) headers.set(name, value);
  }
  // The library takes the id, and the address it hands out, from the options above.
  const response = await server.handleWeb(new Request('http://localhost/tus', { method, headers }));
  if (failures.length > 0) throw failures[0];
  if (response.ok) return response;
  throw badRequest(`A header is not as tus 1.0 lays down. ${(await response.text()).trim()}.`);
}

function carriesBytes(httpRequest: HttpRequest): boolean {
  return essenceOf(httpRequest.header('content-type') ?? '') === bytesType;
}

function describe({ res }: HttpRequest, method: string, upload: ResumableUpload): void {
  if (upload.documentId) res.setHeader('Holdall-Document-Id', upload.documentId);
  // The library would count from the upload's creation. We count from its last bytes.
  else res.setHeader('Upload-Expires', upload.expiresAt.toUTCString());
  if (method === 'HEAD' && upload.metadata) res.setHeader('Upload-Metadata', upload.metadata);
}
