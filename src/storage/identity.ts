import { eq } from 'drizzle-orm';
import { OperatorError } from '../common/errors.js';
import type { Db } from '../db/database.js';
import { blobs } from '../db/tables/blobs.js';
import { installation } from '../db/tables/installation.js';
import type { BlobStore } from './blob-store.js';

const advice = 'Check DATABASE_URL, HOLDALL_STORAGE and HOLDALL_DATA_DIR. Nothing was removed.';

/** Ties a new store to its database, and refuses any other pair: the sweep would take every file for an orphan. */
export async function bindStore(store: BlobStore, db: Db, installationId: string): Promise<void> {
  const identity = await store.readIdentity();
  const fault = identity === undefined ? await whyNotNew(store, db) : undefined;
  // A server starting beside this one may have bound the store, and used it, in the meantime.
  const owner = fault ? await store.readIdentity() : identity;
  if (owner === installationId) return;
  if (owner !== undefined) {
    throw new OperatorError(
      `The file store belongs to another database (${owner}; this one is ${installationId}). ${advice}`,
    );
  }
  if (fault) throw new OperatorError(`${fault} ${advice}`);
  await store.writeIdentity(installationId);
}

/** For just before removing anything: the database or the store can be replaced under a running server. */
export async function requireSamePair(store: BlobStore, db: Db): Promise<void> {
  const [row] = await db.select({ id: installation.id }).from(installation);
  if (row && row.id === (await store.readIdentity())) return;
  throw new OperatorError(`The file store and the database no longer belong together. ${advice}`);
}

async function whyNotNew(store: BlobStore, db: Db): Promise<string | undefined> {
  const [known] = await db.select().from(blobs).where(eq(blobs.state, 'live')).limit(1);
  if (known) return 'The database has documents, but this file store is not the one that holds them.';
  for await (const _blob of store.list())
    return 'The file store holds files, but does not say of which database.';
  return undefined;
}
