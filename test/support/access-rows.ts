import { type Client, errorFields, fileOf, uploadMany, uploadOne } from './client.js';
import { redPng } from './media.js';
import * as operations from './operations.js';
import type { TestServer } from './server.js';

/** Every request is aimed at the owner, or at the owner's document. */
export interface Target {
  server: TestServer;
  owner: Client;
  document: { id: string; downloadUrl: string };
}

/**
 * What anonymous, another member, the owner and an admin get, in that order: an error's code, `ok`, or
 * `nothing` for an answer that is empty or about the caller alone.
 */
export type Expected = [anonymous: string, member: string, owner: string, admin: string];

const everyone: Expected = ['ok', 'ok', 'ok', 'ok'];
const loggedIn: Expected = ['UNAUTHENTICATED', 'ok', 'ok', 'ok'];
const admins: Expected = ['UNAUTHENTICATED', 'FORBIDDEN', 'FORBIDDEN', 'ok'];
const managers = (others: string): Expected => ['UNAUTHENTICATED', others, 'ok', 'ok'];
const signedOnly: Expected = ['FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN'];

type Ask<Request> = (target: Target, caller: Client) => Request | Promise<Request>;

export interface FieldRow {
  expected: Expected;
  ask: Ask<[query: string, variables?: object]>;
  /** Whether a value with no error gave the caller anything. */
  gave?(value, target: Target): boolean | Promise<boolean>;
  /** A success ends the owner, or the caller's login, so each is made anew for the purpose. */
  spends?: 'owner' | 'login';
}

const picture = () => fileOf(redPng(8), 'picture.png');
const ownerId = ({ owner }: Target) => ({ id: owner.user.id });
const hasNodes = (value) => value.nodes.length > 0 || value.totalCount > 0;
const setAvatar = `mutation ($id: ID, $file: Upload!) { setAvatar(userId: $id, file: $file) { user { id avatarUrl } ${errorFields} } }`;

export const fieldRows: Record<string, FieldRow> = {
  uploadPolicy: { expected: everyone, ask: () => ['{ uploadPolicy { maxFiles } }'] },
  registrationOpen: { expected: everyone, ask: () => ['{ registrationOpen }'] },
  viewer: {
    expected: ['UNAUTHENTICATED', 'nothing', 'ok', 'nothing'],
    ask: () => ['{ viewer { id documents { nodes { name } } } }'],
    gave: (value, { owner }) => value.id === owner.user.id,
  },
  user: {
    expected: managers('nothing'),
    ask: ({ owner }) => [`{ user(id: "${owner.user.id}") { id email } }`],
  },
  'user by ssoId': {
    expected: managers('nothing'),
    ask: ({ owner }) => [`{ user(ssoId: "${owner.user.ssoId}") { id email } }`],
  },
  users: { expected: admins, ask: () => ['{ users { totalCount nodes { id } } }'] },
  document: {
    expected: managers('nothing'),
    ask: ({ document }) => [`{ document(id: "${document.id}") { name } }`],
  },
  documents: {
    expected: managers('nothing'),
    ask: () => ['{ documents { totalCount nodes { name } } }'],
    gave: hasNodes,
  },
  'documents of the owner, searched': {
    expected: managers('nothing'),
    ask: ({ owner }) => [
      `{ documents(ownerId: "${owner.user.id}", search: "private") { totalCount nodes { name } } }`,
    ],
    gave: hasNodes,
  },
  apiTokens: {
    expected: managers('nothing'),
    async ask({ owner }) {
      await owner.call(operations.createApiToken);
      return [`{ apiTokens(userId: "${owner.user.id}") { name } }`];
    },
    gave: (value) => value.length > 0,
  },
  usersExportUrl: { expected: admins, ask: () => ['{ usersExportUrl }'] },
  documentsExportUrl: {
    expected: managers('nothing'),
    ask: ({ owner }) => [`{ documentsExportUrl(format: CSV, ownerId: "${owner.user.id}") }`],
    gave: async (url) => (await (await fetch(url)).text()).includes('private'),
  },
  archiveUrl: {
    expected: managers('BAD_REQUEST'),
    ask: ({ document }) => [`{ archiveUrl(ids: ["${document.id}"]) }`],
  },

  login: { expected: everyone, ask: ({ owner }) => [operations.login, owner.user] },
  register: {
    expected: ['FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN'],
    ask: () => [operations.register, { input: operations.profile({ password: 'a member password' }) }],
  },
  logout: { expected: loggedIn, ask: () => ['mutation { logout }'], spends: 'login' },
  changePassword: {
    expected: ['UNAUTHENTICATED', 'INVALID_CREDENTIALS', 'ok', 'INVALID_CREDENTIALS'],
    ask: ({ owner }) => [
      operations.changePassword,
      { current: owner.user.password, next: owner.user.password },
    ],
  },
  resetPassword: {
    expected: admins,
    ask: (target) => [operations.resetPassword, { ...ownerId(target), next: 'a new password' }],
    spends: 'owner',
  },
  createApiToken: { expected: loggedIn, ask: () => [operations.createApiToken] },
  revokeApiToken: {
    expected: managers('NOT_FOUND'),
    ask: async ({ owner }) => [
      operations.revokeApiToken,
      (await owner.call(operations.createApiToken)).apiToken,
    ],
  },
  createUser: { expected: admins, ask: () => [operations.createUser, { input: operations.profile() }] },
  'createUser with a portrait': {
    expected: admins,
    ask: () => [operations.createUser, { input: operations.profile({ avatar: picture() }) }],
  },
  updateUser: {
    expected: managers('NOT_FOUND'),
    ask: (target) => [
      operations.updateUser,
      { ...ownerId(target), input: { lastName: String(Math.random()) } },
    ],
  },
  'updateUser to an admin': {
    expected: ['UNAUTHENTICATED', 'NOT_FOUND', 'FORBIDDEN', 'ok'],
    ask: (target) => [operations.updateUser, { ...ownerId(target), input: { role: 'ADMIN' } }],
    spends: 'owner',
  },
  deleteUser: {
    expected: managers('NOT_FOUND'),
    ask: (target) => [operations.deleteUser, ownerId(target)],
    spends: 'owner',
  },
  setStorageQuota: {
    expected: admins,
    ask: (target) => [operations.setStorageQuota, { ...ownerId(target), quota: 1e9 }],
  },
  setAvatar: {
    expected: managers('NOT_FOUND'),
    ask: (target) => [setAvatar, { ...ownerId(target), file: picture() }],
  },
  removeAvatar: {
    expected: managers('NOT_FOUND'),
    async ask({ owner }) {
      await owner.call(setAvatar, { file: picture() });
      return [`mutation { removeAvatar(userId: "${owner.user.id}") { user { id } ${errorFields} } }`];
    },
  },
  uploadDocument: {
    expected: managers('FORBIDDEN'),
    ask: ({ owner }) => [uploadOne, { file: fileOf('text'), ownerId: owner.user.id }],
  },
  uploadDocuments: {
    expected: managers('FORBIDDEN'),
    ask: ({ owner }) => [uploadMany, { files: [{ file: fileOf('text') }], ownerId: owner.user.id }],
  },
  updateDocument: {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [
      operations.updateDocument,
      { id: document.id, input: { description: 'Changed' } },
    ],
  },
  revokeDownloadUrls: {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [
      `mutation { revokeDownloadUrls(id: "${document.id}") { document { name } ${errorFields} } }`,
    ],
  },
  deleteDocument: {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [operations.deleteDocument, document],
  },
  deleteDocuments: {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [operations.deleteDocuments, { ids: [document.id] }],
  },
};

export interface RouteRow {
  expected: Expected;
  ask: Ask<[path: string, init?: RequestInit]>;
}

const tus = { 'tus-resumable': '1.0.0' };
const tusCreation = ({ owner }: Target) => ({
  method: 'POST',
  headers: {
    ...tus,
    'upload-length': '4',
    'upload-metadata': `filename ${btoa('a.txt')},ownerId ${btoa(owner.user.id)}`,
  },
});

/** An unfinished upload is its sender's alone. */
function onUpload(method: string, headers = {}, body?: string): RouteRow {
  return {
    expected: ['UNAUTHENTICATED', 'NOT_FOUND', 'ok', 'NOT_FOUND'],
    async ask(target) {
      const created = await target.owner.fetch('/tus', tusCreation(target));
      return [
        new URL(created.headers.get('location')).pathname,
        { method, body, headers: { ...tus, ...headers } },
      ];
    },
  };
}

/** A signed URL serves whoever has it. With its signature altered, no login makes up for it. */
function signed(route: string, make: (target: Target) => Promise<string> | string): Record<string, RouteRow> {
  const pathOf = async (target: Target) => (await make(target)).slice(target.server.url.length);
  return {
    [`GET ${route} signed`]: { expected: everyone, ask: async (target) => [await pathOf(target)] },
    [`GET ${route} with an altered signature`]: {
      expected: signedOnly,
      ask: async (target) => [(await pathOf(target)).replace(/signature=.{8}/, 'signature=AAAAAAAA')],
    },
  };
}

export const routeRows: Record<string, RouteRow> = {
  'GET /': { expected: everyone, ask: () => ['/'] },
  'GET /graphql': { expected: everyone, ask: () => ['/graphql?query={__schema{queryType{name}}}'] },
  'GET /healthz': { expected: everyone, ask: () => ['/healthz'] },
  'GET /readyz': { expected: everyone, ask: () => ['/readyz'] },
  'GET /metrics': {
    expected: ['UNAUTHENTICATED', 'UNAUTHENTICATED', 'UNAUTHENTICATED', 'UNAUTHENTICATED'],
    ask: () => ['/metrics'],
  },
  'GET /files/:id': { expected: managers('NOT_FOUND'), ask: ({ document }) => [`/files/${document.id}`] },
  'GET /files/:id/:name': {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [`/files/${document.id}/a`],
  },
  'HEAD /files/:id/:name': {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [`/files/${document.id}/a`, { method: 'HEAD' }],
  },
  'DELETE /files/:id': {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [`/files/${document.id}`, { method: 'DELETE' }],
  },
  'DELETE /files/:id with the query of a signed URL': {
    expected: managers('NOT_FOUND'),
    ask: ({ document }) => [
      `/files/${document.id}${new URL(document.downloadUrl).search}`,
      { method: 'DELETE' },
    ],
  },
  'PUT /upload/:name': {
    expected: managers('FORBIDDEN'),
    ask: ({ owner }) => [`/upload/a.txt?ownerId=${owner.user.id}`, { method: 'PUT', body: 'text' }],
  },
  'OPTIONS /tus': { expected: everyone, ask: () => ['/tus', { method: 'OPTIONS' }] },
  'POST /tus': { expected: managers('FORBIDDEN'), ask: (target) => ['/tus', tusCreation(target)] },
  'HEAD /tus/:id': onUpload('HEAD'),
  'PATCH /tus/:id': onUpload(
    'PATCH',
    { 'upload-offset': '0', 'content-type': 'application/offset+octet-stream' },
    'text',
  ),
  'DELETE /tus/:id': onUpload('DELETE'),
  'POST /tus/:id': onUpload('POST', { 'x-http-method-override': 'DELETE' }),
  ...signed('/files/:id/:name', ({ document }) => document.downloadUrl),
  ...signed('/exports/:name', ({ owner }) => owner.call('{ documentsExportUrl(format: CSV) }')),
  ...signed('/archives/:id/:name', ({ owner, document }) =>
    owner.call(`{ archiveUrl(ids: ["${document.id}"]) }`),
  ),
  ...signed(
    '/avatars/:id/:name',
    async ({ owner }) => (await owner.call(setAvatar, { file: picture() })).user.avatarUrl,
  ),
  ...signed('/thumbnails/:id/:name', async ({ owner }) => {
    const { id } = await owner.upload(picture());
    return (await owner.call(`{ document(id: "${id}") { thumbnailUrl } }`)).thumbnailUrl;
  }),
};
