// @backends postgres, embedded
// @slow
import { randomBytes } from 'node:crypto';
import { mkdir, readdir, rm, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { download, fileOf, sha256 } from '../support/client.js';
import { useServer } from '../support/server.js';
import { halfUpload } from '../support/slow-upload.js';

// The sweep runs all the time, and spares nothing for its age.
const server = useServer({
  HOLDALL_SWEEP_INTERVAL: '200ms',
  HOLDALL_SWEEP_GRACE: '200ms',
  HOLDALL_LOG_LEVEL: 'debug',
});
// Far more than the sockets' buffers hold, so that a download which is not read stays unfinished.
const large = Buffer.alloc(48 << 20, randomBytes(1021));
const medium = large.subarray(0, 6 << 20);

async function store(bytes: Buffer) {
  const before = await server.storedKeys();
  const document = await server.admin.upload(fileOf(bytes));
  const key = (await server.storedKeys()).find((one) => !before.includes(one));
  return { ...document, key, path: join(server.settings.HOLDALL_DATA_DIR, 'files', key.slice(0, 2), key) };
}

test.each([
  ['missing', (path: string) => rm(path)],
  ['shortened', (path: string) => truncate(path, 500)],
  ['lengthened', (path: string) => truncate(path, 1001)],
])('a %s file gives an error, for a range and for HEAD too, and can be deleted', async (_what, spoil) => {
  const { id, key, path, downloadUrl } = await store(randomBytes(1000));
  await spoil(path);
  for (const init of [{}, { method: 'HEAD' }, { headers: { range: 'bytes=0-9' } }])
    expect((await download(downloadUrl, init)).status).toBe(500);
  await expect.poll(() => server.logs.some(({ err }) => err?.message.includes(key))).toBe(true);
  expect((await server.admin.fetch(`/files/${id}`, { method: 'DELETE' })).status).toBe(204);
});

test('downloads of a small file that come together all get what is on the disk then', async () => {
  const bytes = randomBytes(1000);
  const { path, downloadUrl } = await store(bytes);
  const outcome = async () => {
    const response = await fetch(downloadUrl);
    return bytes.equals(Buffer.from(await response.arrayBuffer())) ? 'whole' : response.status;
  };
  const outcomes = async () => [...new Set(await Promise.all(Array.from({ length: 20 }, outcome)))];
  expect(await outcomes()).toEqual(['whole']);
  await truncate(path, 500);
  expect(await outcomes()).toEqual([500]);
  await writeFile(path, bytes);
  expect(await outcomes()).toEqual(['whole']);
});

test('the sweep removes the draft of a small file that a crash left', async () => {
  const drafts = join(server.settings.HOLDALL_DATA_DIR, 'files', 'drafts');
  await writeFile(join(drafts, randomBytes(16).toString('hex')), 'Half a fi');
  await expect.poll(() => readdir(drafts)).toEqual([]);
});

test('a file that is shortened during its download breaks the connection', async () => {
  const { path, downloadUrl } = await store(large);
  const response = await fetch(downloadUrl);
  expect(response.status).toBe(200);
  await truncate(path, 1000);
  await expect(response.arrayBuffer()).rejects.toThrow('terminated');
});

test('a download that has begun ends whole, though its document is deleted', async () => {
  const { id, key, downloadUrl } = await store(large);
  const response = await fetch(downloadUrl);
  expect((await server.admin.fetch(`/files/${id}`, { method: 'DELETE' })).status).toBe(204);
  await expect.poll(() => server.storedKeys()).not.toContain(key);
  expect(sha256(Buffer.from(await response.arrayBuffer()))).toBe(sha256(large));
  expect((await download(downloadUrl)).status).toBe(404);
});

test.each(['their own', "an admin's"])(
  'deleting a user during %s upload for them stores nothing',
  async (whose) => {
    const [member, keys] = [await server.createUser(), await server.storedKeys()];
    const { id } = member.user;
    const upload = await halfUpload(
      server,
      whose === 'their own' ? member : server.admin,
      medium,
      `?ownerId=${id}`,
    );
    expect(
      await server.admin.call('mutation ($id: ID!) { deleteUser(id: $id) { deletedId } }', { id }),
    ).toEqual({
      deletedId: id,
    });
    expect([401, 404]).toContain((await upload.finish()).status);
    await expect.poll(() => server.stagedFiles()).toEqual([]);
    expect(await server.storedKeys()).toEqual(keys);
  },
);

test('the sweep passes over a slow upload', async () => {
  const upload = await halfUpload(server, server.admin, medium);
  const sweeps = () => server.logs.filter(({ msg }) => msg === 'swept').length;
  await expect.poll(sweeps).toBeGreaterThan(sweeps() + 3);
  const { body } = await upload.finish();
  expect(sha256((await download(body.downloadUrl)).bytes)).toBe(sha256(medium));
});

test('a small upload is asked for again while the store lacks its folder of drafts', async () => {
  const drafts = join(server.settings.HOLDALL_DATA_DIR, 'files', 'drafts');
  const put = () => server.admin.fetch('/upload/note.txt', { method: 'PUT', body: 'A note' });
  await rm(drafts, { recursive: true });
  expect((await put()).status).toBe(503);
  await mkdir(drafts);
  expect((await put()).status).toBe(201);
});
