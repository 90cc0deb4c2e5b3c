import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Client, download, sha256 } from '../support/client.js';
import { adminPassword, useServer } from '../support/server.js';
import { createProject, recipes } from './recipes.js';

const server = useServer();
const report = Buffer.concat([Buffer.from('%PDF-1.7\n'), randomBytes(2 ** 21)]);
const notes = 'Some notes\n';
let project: Awaited<ReturnType<typeof createProject>>;
let logIn: string, uploadOne: string, uploadSeveral: string, put: string, get: string;

beforeAll(async () => {
  project = await createProject({ 'report.pdf': report, 'notes.txt': notes });
  [logIn, uploadOne, uploadSeveral, put, get] = recipes('curl', server);
});

async function run(recipe: string, variables = {}) {
  const { status, stdout, stderr } = await project.shell(recipe, { TOKEN: server.admin.token, ...variables });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout && JSON.parse(stdout);
}

test('the login recipe gives a token that works', async () => {
  const { data } = await run(logIn.replace('YOUR_PASSWORD', adminPassword));
  expect(await new Client(server, data.login.token).call('{ viewer { ssoId } }')).toEqual({ ssoId: 'admin' });
});

test('the recipe for one file stores its bytes', async () => {
  const { data } = await run(uploadOne);
  const { bytes } = await download(data.uploadDocument.document.downloadUrl);
  expect(sha256(bytes)).toBe(sha256(report));
});

test('the recipe for several files stores each, in order, with its description', async () => {
  const { data } = await run(uploadSeveral);
  const stored = data.uploadDocuments.documents.map(({ id }) =>
    server.admin.call('query ($id: ID!) { document(id: $id) { name description sha256 } }', { id }),
  );
  expect(await Promise.all(stored)).toEqual([
    { name: 'report.pdf', description: 'Third quarter', sha256: sha256(report) },
    { name: 'notes.txt', description: null, sha256: sha256(notes) },
  ]);
});

test('the plain HTTP recipes bring back the bytes that they sent', async () => {
  const document = await run(put);
  expect(document).toMatchObject({ name: 'report.pdf', contentType: 'application/pdf' });
  await run(get, { ID: document.id });
  expect(sha256(await readFile(join(project.folder, 'copy.pdf')))).toBe(sha256(report));
});
