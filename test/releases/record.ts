// Records what a release writes: npx tsx test/releases/record.ts BUILT_CHECKOUT test/releases/NUMBER
// It needs tar and pg_dump.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { brotliCompressSync, constants } from 'node:zlib';
import { Client, download, fileOf, sha256 } from '../support/client.js';
import { pngFile } from '../support/images.js';
import * as operations from '../support/operations.js';
import { startPostgres } from '../support/postgres.js';
import { ManualUpload } from '../support/tus.js';
import { organiseAndShare } from './record-sharing.js';

const [release, target] = process.argv.slice(2).map((path) => resolve(path));
const adminPassword = 'the admin password';

// The release's clock is put far ahead, so that what it hands out does not expire in the tests' lifetime.
const futureClock = `const ahead = Date.UTC(2099, 0) - Date.now(), Real = Date;
globalThis.Date = new Proxy(Real, {
  construct: (_, given) => (given.length > 0 ? new Real(...given) : new Real(Real.now() + ahead)),
  get: (_, name) => (name === 'now' ? () => Real.now() + ahead : Real[name]),
});`;
const holdall = [
  '--import',
  `data:text/javascript,${encodeURIComponent(futureClock)}`,
  join(release, 'dist/cli.js'),
];

async function fill(env: Record<string, string>) {
  const child = spawn(process.execPath, [...holdall, 'serve'], {
    env: { ...env, PORT: '0', HOLDALL_ADMIN_PASSWORD: adminPassword },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const url = await new Promise<string>((found) =>
    createInterface(child.stdout).on(
      'line',
      (line) => line.includes('"listening"') && found(JSON.parse(line).url),
    ),
  );
  try {
    return await useEverything(new Client({ url }));
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

async function useEverything(anonymous: Client) {
  const admin = await anonymous.logIn('admin', adminPassword);
  const profile = operations.profile({ ssoId: 'Mitglied', lastName: 'Größe', password: 'a member password' });
  const { user } = await admin.call(operations.createUser, {
    input: { ...profile, avatar: await pngFile() },
  });
  await admin.call(operations.setStorageQuota, { id: user.id, quota: 5_000_000 });
  const member = await anonymous.logIn(profile.ssoId, profile.password);
  const retried = { text: 'Sent with a key', name: 'Owner’s plan.txt', idempotencyKey: 'first try' };
  await member.upload(fileOf(retried.text, retried.name), { idempotencyKey: retried.idempotencyKey });
  await member.upload(await pngFile(300, 200), { description: 'Red and blue' });
  const revoked = await member.upload(fileOf(Buffer.alloc(300_000, 'Larger than a chunk. '), 'Отчёт.txt'));
  await member.call('mutation ($id: ID!) { revokeDownloadUrls(id: $id) { errors { code } } }', revoked);
  await admin.upload(fileOf('%PDF-1.4\n%%EOF\n', 'Café.pdf'));
  const unfinished = await ManualUpload.begin(member, 19, { filename: 'resumed.txt' });
  await unfinished.patch(0, 'Begun, ');

  const { answers, files } = await organiseAndShare(admin);

  const query = `{ users { nodes { id ssoId firstName lastName email role createdAt hasPassword documentCount
    storageUsed ownStorageQuota documents(orderBy: { field: NAME, direction: ASC }) { edges { cursor node {
      id name description contentType size sha256 createdAt updatedAt width height } } } } } }`;
  const listing = await admin.call(query);
  const signed = `{ viewer { avatarUrl } documents { nodes { id downloadUrl thumbnailUrl
    inline: downloadUrl(disposition: INLINE) } } }`;
  const pathOf = (url: string) => url.slice(anonymous.server.url.length);
  for (const client of [admin, member]) {
    const { viewer, documents } = (await client.send(signed)).data;
    const urls = documents.nodes.flatMap(({ id, ...links }) => Object.values(links));
    for (const url of [viewer.avatarUrl, ...urls].filter(Boolean))
      files[pathOf(url)] = sha256((await download(url)).bytes);
  }
  const ids = (await member.call('{ documents { nodes { id } } }')).nodes.map(({ id }) => id);
  return {
    query,
    listing,
    files,
    answers,
    revoked: pathOf(revoked.downloadUrl),
    archive: pathOf(await member.call('query ($ids: [ID!]!) { archiveUrl(ids: $ids) }', { ids })),
    spreadsheet: pathOf(await member.call('{ documentsExportUrl(format: CSV, search: "plan") }')),
    admin: { password: adminPassword, login: admin.token },
    member: {
      ...member.user,
      login: member.token,
      apiToken: (await member.call(operations.createApiToken)).token,
    },
    retried,
    unfinished: { path: unfinished.path, offset: 7, rest: 'then resumed', text: 'Begun, then resumed' },
  };
}

async function pack(name: string, folder: string, facts: object) {
  const tar = execFileSync('tar', ['-c', '--owner=0', '--group=0', '-C', folder, '.'], {
    maxBuffer: 2 ** 30,
  });
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  await writeFile(join(target, `${name}.tar.br`), brotliCompressSync(tar, { params }));
  await writeFile(join(target, `${name}.json`), `${JSON.stringify(facts, null, 2)}\n`);
}

/** The names that programs depend on, other than the schema's. */
async function surface() {
  const found = async (folder: string, pattern: RegExp) => {
    const names = (await readdir(join(release, folder), { recursive: true })).filter((name) =>
      /\.ts$/.test(name),
    );
    const texts = await Promise.all(names.map((name) => readFile(join(release, folder, name), 'utf8')));
    return [...new Set(texts.flatMap((text) => [...text.matchAll(pattern)].map(([, name]) => name)))].sort();
  };
  const migrations = {};
  for (const name of await readdir(join(release, 'drizzle')))
    if (name.endsWith('.sql')) migrations[name] = sha256(await readFile(join(release, 'drizzle', name)));
  const exported = async (file: string) => Object.keys(await import(join(release, 'dist', file)));
  const help = String(execFileSync(process.execPath, [...holdall, '--help']));
  return {
    settings: await found('src', /(?:optional|setting)\('([A-Z][A-Z0-9_]+)'/g),
    commands: [...help.matchAll(/^ {2}([a-z][\w-]+)/gm)].map(([, name]) => name),
    exports: { '.': await exported('index.js'), './uploads': await exported('upload-plugin.js') },
    migrations,
  };
}

const work = await mkdtemp(join(tmpdir(), 'holdall-release-'));
const postgres = await startPostgres();
try {
  await mkdir(target, { recursive: true });
  const embedded = { HOLDALL_DATA_DIR: join(work, 'embedded') };
  const facts = await fill(embedded);
  execFileSync(process.execPath, [...holdall, 'backup', join(work, 'backup')], { env: embedded });
  await pack('embedded', embedded.HOLDALL_DATA_DIR, facts);
  await pack('backup', join(work, 'backup'), facts);

  const shared = { HOLDALL_DATA_DIR: join(work, 'postgres'), DATABASE_URL: postgres.url };
  const sharedFacts = await fill(shared);
  const dump = ['--inserts', '--no-owner', '--no-privileges', '-f', join(work, 'postgres', 'dump.sql')];
  execFileSync('pg_dump', [...dump, postgres.url]);
  await pack('postgres', shared.HOLDALL_DATA_DIR, sharedFacts);

  await cp(join(release, 'schema.graphql'), join(target, 'schema.graphql'));
  await writeFile(join(target, 'surface.json'), `${JSON.stringify(await surface(), null, 2)}\n`);
} finally {
  await postgres.remove();
  await rm(work, { recursive: true });
}
