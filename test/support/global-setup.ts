import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import postgres from 'postgres';
import manifest from '../../package.json' with { type: 'json' };
import { startPostgres } from './postgres.js';
import { startS3 } from './s3.js';

export default async function setup({ provide }) {
  // Tests run the built server, as users do. `npm test` has built the pages too.
  execFileSync(process.execPath, ['build.js', 'server'], { stdio: 'inherit' });
  const scratchRoot = await mkdtemp(join(tmpdir(), 'holdall-test-'));
  const [own, template, s3] = await Promise.all([
    process.env.TEST_DATABASE_URL ? undefined : startPostgres(),
    embeddedTemplate(),
    startS3(),
  ]);
  const postgresUrl = own?.url ?? process.env.TEST_DATABASE_URL;
  provide('scratchRoot', scratchRoot);
  provide('postgresUrl', postgresUrl);
  provide('embeddedTemplate', template);
  provide('s3Url', s3.url);

  return async () => {
    await s3.remove();
    await (own
      ? own.remove()
      : dropDatabases(postgresUrl, `holdall_test_${scratchRoot.slice(-6).toLowerCase()}_`));
    await rm(scratchRoot, { recursive: true, force: true });
  };
}

async function embeddedTemplate() {
  const cache = resolve('node_modules/.cache/holdall');
  const template = join(cache, `pglite-${manifest.dependencies['@electric-sql/pglite']}`);
  if (existsSync(template)) return template;
  await mkdir(cache, { recursive: true });
  const dataDir = await mkdtemp(join(cache, 'draft-'));
  const { PGlite } = await import('@electric-sql/pglite');
  await (await PGlite.create({ dataDir })).close();
  await rename(dataDir, template);
  return template;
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
