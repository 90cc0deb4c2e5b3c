import { execFileSync } from 'node:child_process';
import { mkdtemp, rm, statfs } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import postgres from 'postgres';
import { bundleCommand } from './bundle.js';
import { Client, download, fileOf } from './client.js';
import { startPostgres } from './postgres.js';
import { spawnHoldall } from './process.js';
import { startS3 } from './s3.js';
import { embeddedTemplate, postgresTemplate } from './templates.js';

export default async function setup({ provide }) {
  // Tests run the built server and pages.
  execFileSync(process.execPath, ['build.js'], { stdio: 'inherit' });
  const command = await bundleCommand();
  process.env.TEST_COMMAND = command;
  const inMemory = await memoryFolder();
  const scratchRoot = await mkdtemp(join(inMemory ?? tmpdir(), 'holdall-test-'));
  const [own, template, s3] = await Promise.all([
    // Autovacuum would go through each of the hundreds of databases that tests have finished with.
    process.env.TEST_DATABASE_URL ? undefined : startPostgres({ autovacuum: 'off' }, undefined, inMemory),
    embeddedTemplate(),
    startS3(),
  ]);
  const postgresUrl = own?.url ?? process.env.TEST_DATABASE_URL;
  const prefix = `holdall_test_${scratchRoot.slice(-6).toLowerCase()}_`;
  provide('scratchRoot', scratchRoot);
  provide('postgresUrl', postgresUrl);
  provide('embeddedTemplate', template);
  provide('postgresTemplate', await postgresTemplate(postgresUrl, `${prefix}template`));
  provide('s3Url', s3.url);
  await warmUp(scratchRoot, postgresUrl, `${prefix}warm`);

  return async () => {
    await s3.remove();
    await (own ? own.remove() : dropDatabases(postgresUrl, prefix));
    for (const folder of [scratchRoot, dirname(command)]) await rm(folder, { recursive: true, force: true });
  };
}

/** The bundle keeps the code of its first run. An embedded server changes V8's flags, so no start could use its code. */
async function warmUp(scratchRoot: string, postgresUrl: string, name: string) {
  const HOLDALL_DATA_DIR = await mkdtemp(join(scratchRoot, 'warm-up-'));
  const pathname = `/${await postgresTemplate(postgresUrl, name)}`;
  const DATABASE_URL = Object.assign(new URL(postgresUrl), { pathname }).href;
  const HOLDALL_ADMIN_PASSWORD = 'the admin password';
  const server = spawnHoldall(['serve'], {
    DATABASE_URL,
    HOLDALL_DATA_DIR,
    HOLDALL_ADMIN_PASSWORD,
    PORT: '0',
  });
  try {
    const [, url] = await server.waitFor(/"url":"([^"]+)","msg":"listening"/);
    const admin = await new Client({ url }).logIn('admin', HOLDALL_ADMIN_PASSWORD);
    await download((await admin.upload(fileOf('Warm'))).downloadUrl);
  } finally {
    server.child.kill();
    await server.exited;
  }
}

/** Where syncs cost nothing, if there is room. With fsync off instead, every server would log a warning. */
async function memoryFolder() {
  const space = await statfs('/dev/shm').catch(() => undefined);
  return space && space.bavail * space.bsize > 8 * 2 ** 30 ? '/dev/shm' : undefined;
}

async function dropDatabases(url: string, prefix: string) {
  const sql = postgres(url, { max: 1, onnotice: false });
  for (const {
    datname,
  } of await sql`select datname from pg_database where starts_with(datname, ${prefix})`) {
    await sql`drop database ${sql(datname)} with (force)`;
  }
  await sql.end();
}
