// @slow
import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, expect } from 'vitest';
import { scratchFolder } from '../support/backend.js';
import { sha256 } from '../support/client.js';
import { setStorageQuota } from '../support/operations.js';
import { startServer, useServer } from '../support/server.js';
import { chosen } from './support/files.js';
import { startBehindProxy } from './support/proxy.js';
import { createFolder, drop, treeOf, writeTree, writtenAt } from './support/trees.js';
import {
  browserTest,
  button,
  choose,
  dialog,
  field,
  logIn,
  see,
  stage,
  storedBy,
  submitUpload,
  throttle,
  tray,
  upload,
} from './support/visit.js';

const test = browserTest();
const server = useServer();

const bytes = randomBytes(50 * 2 ** 20 + 1);
const whole = [{ name: 'film.bin', sha256: sha256(bytes) }];
let path: string;
beforeAll(async () => {
  path = join(await scratchFolder(), 'film.bin');
  await writeFile(path, bytes);
});

function watchTus(page) {
  const seen = { created: 0, url: '', offsets: [], language: '' };
  page.on('request', (request) => {
    if (request.method() === 'POST' && request.url().endsWith('/tus')) seen.created++;
    if (request.method() !== 'PATCH') return;
    seen.url = request.url();
    seen.language = request.headers()['accept-language'];
    seen.offsets.push(Number(request.headers()['upload-offset']));
  });
  return seen;
}

const someMiB = /\b([2-9]|\d\d)(\.\d)? MiB of 50 MiB/;

/** Starts the upload on a slow network, and waits until some of it has gone. */
async function uploadPartly(page) {
  const tus = watchTus(page);
  const release = await throttle(page, 1_000_000);
  await upload(page, path);
  await see(tray(page), someMiB);
  return { tus, release };
}

test('above 50 MiB an upload can be paused, and goes on from where it was', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  const tus = watchTus(page);
  const release = await throttle(page, 1_000_000);
  await stage(page, path);
  await field(page, 'Description of film.bin').fill('Größe 報告');
  await submitUpload(page);
  await see(tray(page), someMiB);
  await button(page, 'Pause film.bin').click();
  await see(tray(page), 'Paused at');
  await release();
  expect(await storedBy(member)).toEqual([]);

  await button(page, 'Resume film.bin').click();
  await see(tray(page), '1 file stored');
  expect(await storedBy(member)).toMatchObject([{ ...whole[0], description: 'Größe 報告' }]);
  expect(tus.created).toBe(1);
  // The page's, where the browser's own is en-US.
  expect(tus.language).toBe('en');
  expect(tus.offsets[1]).toBeGreaterThan(0);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

test('a large file of a tree keeps its place and date, and the server tells that it has its bytes', async ({
  visit,
}) => {
  const member = await server.createUser();
  const at = await writeTree({ 'Trip/Day 1/film.bin': bytes, 'Trip/notes.txt': 'Notes' });
  const page = await visit(member, `/folders/${await createFolder(member, 'Home')}`);
  await see(page, 'Home');
  const tus = watchTus(page);
  await drop(page, [at('Trip')]);
  await submitUpload(page);
  await see(tray(page), '2 files stored');
  await drop(page, [at('Trip')]);
  await see(dialog(page), '1 of them is already stored');
  await submitUpload(page);
  await see(tray(page), '2 files stored, 1 already stored');
  expect(tus.created).toBe(2);
  expect(await treeOf(member)).toMatchObject([
    { path: 'Home/Trip/Day 1/film.bin', sha256: whole[0].sha256, modifiedAt: writtenAt, version: 1 },
    { path: 'Home/Trip/notes.txt' },
  ]);
});

test('after a reload it goes on once it is given the same file', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  const { tus, release } = await uploadPartly(page);
  page.on('dialog', (warning) => warning.accept());
  await page.reload();
  await release();
  await see(tray(page), 'Interrupted at');

  const again = button(page, 'Choose the file again to resume');
  await choose(page, again, chosen('film.bin'));
  await see(page, 'That is not the same');
  await choose(page, again, path);
  await see(tray(page), '1 file stored');
  expect(await storedBy(member)).toMatchObject(whole);
  expect(tus.created).toBe(1);
  expect(tus.offsets[1]).toBeGreaterThan(0);
});

test('after a killed server it goes on by itself', async ({ visit }) => {
  const own = await startServer();
  const page = await visit(own.admin);
  const { tus, release } = await uploadPartly(page);
  await own.stop('SIGKILL');
  await release();
  await see(tray(page), 'Reconnecting');
  await own.start();
  await see(tray(page), '1 file stored');
  expect(await storedBy(own.admin)).toMatchObject(whole);
  expect(tus.created).toBe(1);
});

test('after the end of a login it goes on from where it was', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  const { tus, release } = await uploadPartly(page);
  await page.context().clearCookies();
  await release();
  await see(page, 'the upload of 1 file goes on');
  await logIn(page, member.user.ssoId, member.user.password);
  await see(tray(page), '1 file stored');
  expect(await storedBy(member)).toMatchObject(whole);
  expect(tus.created).toBe(1);
  expect(tus.offsets).toEqual([0, 32 * 2 ** 20]);
});

test('cancelled after its last byte, it offers no retry that could store it twice', async ({ visit }) => {
  const { server: behind, front, loseNextReply } = await startBehindProxy();
  const member = behind.admin;
  const page = await visit(member.at(front));
  loseNextReply((_request, reply) => 'holdall-document-id' in reply.headers);
  await page.route('**/tus/*', (route) =>
    route.request().method() === 'HEAD' ? route.abort() : route.fallback(),
  );
  await upload(page, path);
  await see(tray(page), 'Reconnecting');
  await button(page, 'Cancel film.bin').click();
  await see(tray(page), 'may have been stored already');
  expect(await button(page, 'Retry film.bin').count()).toBe(0);
  expect(await storedBy(member)).toMatchObject(whole);
});

test('cancelling removes it from the server', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  const { tus } = await uploadPartly(page);
  await button(page, 'Cancel film.bin').click();
  const ask = () =>
    fetch(tus.url, { method: 'HEAD', headers: { ...member.headers, 'tus-resumable': '1.0.0' } });
  await expect.poll(async () => (await ask()).status).toBeOneOf([404, 410]);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

test('lost replies at its end still make exactly one document, for the owner whom an admin chose', async ({
  visit,
}) => {
  const { server: behind, front, loseNextReply, stillToLose } = await startBehindProxy('/store');
  const member = await behind.createUser();
  const page = await visit(behind.admin.at(front), `/users/${member.user.id}`);
  const tus = watchTus(page);
  loseNextReply((_request, reply) => 'holdall-document-id' in reply.headers);
  loseNextReply((request) => request.method === 'HEAD');
  await upload(page, path);
  await see(tray(page), '1 file stored');
  expect(stillToLose()).toBe(0);
  expect(await storedBy(member)).toMatchObject(whole);
  expect(tus.created).toBe(1);
});

test("the server's refusal is shown in its own words", async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  // Any sooner, and the page could hear of the quota and refuse the file itself.
  await page.route('**/tus', async (route) => {
    await server.admin.call(setStorageQuota, { id: member.user.id, quota: 1000 });
    await route.continue();
  });
  await upload(page, path);
  await see(tray(page), /film\.bin.? does not fit in the storage quota/);
});

test('an upload that is refused for its bytes offers no retry, and is not kept for resuming', async ({
  visit,
}) => {
  const strict = await startServer({ HOLDALL_ALLOWED_TYPES: 'video/*' });
  const page = await visit(strict.admin);
  await upload(page, path);
  await see(tray(page), 'not allowed');
  expect(await button(page, 'Retry film.bin').count()).toBe(0);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});
