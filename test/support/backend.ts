import { randomBytes } from 'node:crypto';
import { cp, mkdtemp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import postgres from 'postgres';
import { inject } from 'vitest';

export interface Backend {
  database: 'embedded' | 'postgres';
  storage: 'disk' | 'database' | 's3';
}

declare module 'vitest' {
  interface ProvidedContext {
    backend: Backend;
    /** Removed when the run ends. */
    scratchRoot: string;
    postgresUrl: string;
    /** An initialised, empty embedded database: copying one is far quicker than making one. */
    embeddedTemplate: string;
  }
}

export function scratchFolder() {
  return mkdtemp(join(inject('scratchRoot'), 't'));
}

/** The URL of a new, empty database on a PostgreSQL server. */
export async function createDatabase(serverUrl = inject('postgresUrl')) {
  const name = `holdall_test_${inject('scratchRoot').slice(-6).toLowerCase()}_${randomBytes(6).toString('hex')}`;
  const sql = postgres(serverUrl, { max: 1, onnotice: false });
  await sql`create database ${sql(name)}`.finally(() => sql.end());
  return Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
}

/** Settings for a new, empty installation: by default on the backend that this project tests. */
export async function freshSettings(choice: Partial<Backend> = {}): Promise<Record<string, string>> {
  const { database } = { ...inject('backend'), ...choice };
  const dataDir = await scratchFolder();
  if (database === 'postgres') return { HOLDALL_DATA_DIR: dataDir, DATABASE_URL: await createDatabase() };
  await cp(inject('embeddedTemplate'), join(dataDir, 'database'), { recursive: true });
  return { HOLDALL_DATA_DIR: dataDir };
}

/** The keys of the blobs in an installation's store. */
export async function storedKeys(settings: Record<string, string>) {
  const paths = await readdir(join(settings.HOLDALL_DATA_DIR, 'files'), { recursive: true });
  return paths.flatMap((path) => /[0-9a-f]{32}$/.exec(path) ?? []).sort();
}
