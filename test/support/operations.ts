import { randomBytes } from 'node:crypto';
import { errorFields } from './client.js';

const userPayload = `{ user { id ssoId firstName lastName email role hasPassword storageQuota ownStorageQuota } ${errorFields} }`;
const loginPayload = `{ token user { id ssoId role } ${errorFields} }`;
const deletePayload = `{ deletedId ${errorFields} }`;

export const viewer = '{ viewer { id } }';
export const login = `mutation ($ssoId: String!, $password: String!) { login(ssoId: $ssoId, password: $password) ${loginPayload} }`;
export const register = `mutation ($input: RegisterInput!) { register(input: $input) ${loginPayload} }`;
export const changePassword = `mutation ($current: String!, $next: String!) { changePassword(currentPassword: $current, newPassword: $next) ${userPayload} }`;
export const resetPassword = `mutation ($id: ID!, $next: String!) { resetPassword(userId: $id, newPassword: $next) ${userPayload} }`;
export const createApiToken = `mutation ($name: String! = "A test", $days: Int! = 365) { createApiToken(name: $name, expiresInDays: $days) { token apiToken { id name createdAt expiresAt } ${errorFields} } }`;
export const revokeApiToken = `mutation ($id: ID!) { revokeApiToken(id: $id) ${deletePayload} }`;
export const createUser = `mutation ($input: CreateUserInput!) { createUser(input: $input) ${userPayload} }`;
export const updateUser = `mutation ($id: ID!, $input: UpdateUserInput!) { updateUser(id: $id, input: $input) ${userPayload} }`;
export const deleteUser = `mutation ($id: ID!) { deleteUser(id: $id) ${deletePayload} }`;
export const setStorageQuota = `mutation ($id: ID!, $quota: ByteCount) { setStorageQuota(userId: $id, quota: $quota) ${userPayload} }`;
export const updateDocument = `mutation ($id: ID!, $input: UpdateDocumentInput!) { updateDocument(id: $id, input: $input) { document { id name description createdAt updatedAt } ${errorFields} } }`;
export const deleteDocument = `mutation ($id: ID!) { deleteDocument(id: $id) ${deletePayload} }`;
export const deleteDocuments = `mutation ($ids: [ID!]!) { deleteDocuments(ids: $ids) { deletedIds ${errorFields} } }`;

/** A valid profile under an unused ssoId. */
export function profile(fields: Record<string, unknown> = {}) {
  const ssoId = `user-${randomBytes(4).toString('hex')}`;
  return { ssoId, firstName: 'Test', lastName: 'Member', email: 'member@example.com', ...fields };
}
