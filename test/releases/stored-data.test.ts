// @slow
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { features } from '../../dist/app/features.js';
import { Layout } from '../../dist/backup/format.js';
import { Backup } from '../../dist/backup/read.js';
import { backedUpTables } from '../../dist/backup/table-declaration.js';
import { freshSettings } from '../support/backend.js';
import { Client, download, fileOf, sha256 } from '../support/client.js';
import { runHoldall } from '../support/process.js';
import { found as foundInside, reading } from '../support/search.js';
import { startServer, type TestServer } from '../support/server.js';
import { documentOf, ManualUpload } from '../support/tus.js';
import { unzip } from '../support/unzip.js';
import { releases, unpack, unpackOnPostgres } from './recorded.js';

const eagerSweep = { HOLDALL_SWEEP_INTERVAL: '200ms', HOLDALL_SWEEP_GRACE: '1ms' };
// The database dated them, by a clock that the recording could not put ahead.
const keptEvents = { HOLDALL_EVENT_LIFETIME: '3650d' };
const realHashes = { realPasswordCost: true };

/** All that a backup carries. */
async function expectWhole(server: TestServer, facts) {
  const pictures = '{ documents { nodes { width } } }';
  await expect.poll(async () => (await server.admin.call(pictures)).nodes).toContainEqual({ width: 300 });
  expect(await server.admin.call(facts.query)).toEqual(facts.listing);
  for (const [path, hash] of Object.entries(facts.files)) {
    const { status, bytes } = await download(server.url + path);
    expect(status, path).toBe(200);
    // A restore makes thumbnails anew, and another encoder may give other bytes.
    if (facts.thumbnailsKept || !path.startsWith('/thumbnails')) expect(sha256(bytes), path).toBe(hash);
  }
  expect((await download(server.url + facts.revoked)).status).toBe(403);
  expect(String((await download(server.url + facts.spreadsheet)).bytes)).toContain(facts.retried.name);

  // Release 1 has no folders or sharing.
  for (const { token, query, answer } of facts.answers ?? [])
    expect(await new Client(server, token).call(query), query).toEqual(answer);

  await server.anonymous.logIn(facts.member.ssoId, facts.member.password);
  const found = await new Client(server, facts.member.apiToken).call(
    `{ documents(search: "owner's") { nodes { name } } }`,
  );
  expect(found.nodes).toEqual([{ name: facts.retried.name }]);
  const inText = () => foundInside(new Client(server, facts.member.apiToken), `"${facts.retried.text}"`);
  await expect.poll(inText).toContain(facts.retried.name);
}

async function expectInstallationWhole(release: string, settings: Record<string, string>, facts) {
  // Release 1 would not have noticed being started on an older copy of its database.
  const stray = release === '1' ? 'ab'.repeat(16) : undefined;
  if (stray) await writeFile(join(settings.HOLDALL_DATA_DIR, 'files', 'ab', stray), 'Of unknown origin');
  const server = await startServer({ ...settings, ...eagerSweep, ...keptEvents, ...reading }, realHashes);
  await expectWhole(server, { ...facts, thumbnailsKept: true });

  const member = new Client(server, facts.member.login);
  expect(await unzip((await download(server.url + facts.archive)).bytes)).toHaveLength(3);
  const { text, name, idempotencyKey } = facts.retried;
  const replayed = await member.upload(fileOf(text, name), { idempotencyKey });
  expect(JSON.stringify(facts.listing)).toContain(replayed.id);

  const upload = new ManualUpload(member, facts.unfinished.path);
  expect(await upload.offset()).toBe(facts.unfinished.offset);
  const finished = await documentOf(
    member,
    await upload.patch(facts.unfinished.offset, facts.unfinished.rest),
  );
  expect(finished.downloaded).toBe(sha256(facts.unfinished.text));

  if (stray) {
    await expect.poll(() => server.logs.map((line) => line.setAside)).toContain(1);
    expect(await server.storedKeys()).toContain(stray);
  }
  await server.stop();
  const { status, stdout } = await runHoldall(['verify'], settings);
  expect(status).toBe(0);
  expect(/Set aside in the store: (\d+)/.exec(stdout)?.[1]).toBe(stray && '1');
}

describe.each(releases)('what release %s wrote', (release) => {
  test('opens whole from an embedded data folder', async () => {
    const { folder, facts } = await unpack(release, 'embedded');
    await expectInstallationWhole(release, { HOLDALL_DATA_DIR: folder }, facts);
  });

  test('opens whole from a PostgreSQL database', async () => {
    const { settings, facts } = await unpackOnPostgres(release);
    // It was recorded as a dump, and since release 2 a store knows the cluster of its database.
    if (release !== '1') expect((await runHoldall(['adopt'], settings)).status).toBe(0);
    await expectInstallationWhole(release, settings, facts);
  });

  test('is restored whole from a backup', async () => {
    const { folder, facts } = await unpack(release, 'backup');
    const settings = await freshSettings();
    expect((await runHoldall(['restore', folder], settings)).status).toBe(0);
    await expectWhole(await startServer({ ...settings, ...keptEvents, ...reading }, realHashes), facts);
  });

  test('is no damaged backup to a Holdall that knows more kinds of record', async () => {
    const { folder } = await unpack(release, 'backup');
    const added = { name: 'later', schema: z.object({}), idOf: () => '' };
    const open = (since: number) =>
      Backup.open(new Layout(folder), [...backedUpTables(features.tables), { ...added, since }]);
    const report = { begin() {}, advance() {}, fault() {} };
    expect(await (await open(99)).check(report)).toMatchObject({ files: release === '1' ? 5 : 8, faults: 0 });
    await expect(open(1)).rejects.toThrow('does not list later');
  });
});
