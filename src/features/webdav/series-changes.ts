import { eq } from 'drizzle-orm';
import { v7 as newId } from 'uuid';
import type { Actor } from '../../access/actor.js';
import type { Db } from '../../db/database.js';
import { recordEvents } from '../../event-log/record.js';
import { documentSubjects } from '../documents/events.js';
import { labelColumns } from '../documents/labels.js';
import { inSeries, supersede } from '../documents/series.js';
import { type DocumentRow, documents } from '../documents/tables.js';
import { tagColumns } from '../documents/tags.js';
import { recordDocumentEvents } from '../items/events.js';
import { insertUploads } from '../uploads/insert.js';
import { type Entry, isPlaceholder } from './entries.js';
import { changedMeanwhile } from './errors.js';
import { sidecars } from './tables.js';

// The changes to documents that only WebDAV makes. The actor may edit each entry, and its owner is locked.

export async function setModifiedAt(tx: Db, actor: Actor, entry: Entry, modifiedAt: Date): Promise<void> {
  if (modifiedAt.getTime() === entry.modifiedAt) return;
  if (entry.kind === 'sidecar') {
    await tx.update(sidecars).set({ modifiedAt }).where(eq(sidecars.id, entry.id));
    return;
  }
  await tx.update(documents).set({ modifiedAt, updatedAt: new Date() }).where(eq(documents.id, entry.id));
  const details = { changed: ['modifiedAt'] };
  await recordEvents(tx, actor, 'DOCUMENT_UPDATED', documentSubjects([entry.id]), { details });
}

export async function readLatest(tx: Db, entry: Entry): Promise<DocumentRow> {
  const [row] = await tx.select().from(documents).where(eq(documents.id, entry.id));
  if (!row) throw changedMeanwhile();
  return row;
}

/** The columns of a new version, of any series, that has the bytes of `source`. */
function withBytesOf(source: DocumentRow, actor: Actor) {
  const { size, sha256, blobKey, contentType, modifiedAt, createdAt } = source;
  const now = new Date();
  const own = {
    id: newId(),
    urlVersion: 0,
    createdAt: now,
    updatedAt: now,
    createdBy: actor.id,
    ticketId: null,
  };
  return { ...own, size, sha256, blobKey, contentType, modifiedAt: modifiedAt ?? createdAt };
}

/** Gives a series a version for each of `sources`, whose stored bytes they share. The caller minds the quota. */
export async function appendVersions(
  tx: Db,
  actor: Actor,
  target: Entry,
  sources: DocumentRow[],
): Promise<void> {
  const latest = await readLatest(tx, target);
  await supersede(tx, [target.itemId]);
  if (isPlaceholder(latest)) await removePlaceholder(tx, actor, latest.id);
  const first = isPlaceholder(latest) ? 1 : latest.version + 1;
  const rows = sources.map((source, index) => ({
    ...latest,
    ...withBytesOf(source, actor),
    seriesId: target.itemId,
    version: first + index,
    isLatest: index === sources.length - 1,
  }));
  await insertUploads(
    tx,
    rows.map((row) => ({ actor, row })),
  );
}

/** It must have been superseded, or the series' grants would go with it. */
export async function removePlaceholder(tx: Db, actor: Actor, id: string): Promise<void> {
  await recordDocumentEvents(tx, actor, 'ITEM_DELETED', [id]);
  await tx.delete(documents).where(eq(documents.id, id));
}

/** A new document beside this one, with its name and bytes and nothing else. Resolves to its id. */
export async function insertBareCopy(tx: Db, actor: Actor, entry: Entry): Promise<string> {
  const source = await readLatest(tx, entry);
  const bare = { ...labelColumns({ name: source.name, description: null }), ...tagColumns([]), metadata: {} };
  const row = { ...source, ...withBytesOf(source, actor), ...bare, seriesId: null, version: 1 };
  await insertUploads(tx, [{ actor, row }]);
  return row.id;
}

/** For good, so only for a document of the actor's making whose bytes another series holds. */
export async function removeRedundant(tx: Db, actor: Actor, entry: Entry): Promise<void> {
  await recordDocumentEvents(tx, actor, 'ITEM_DELETED', [entry.id]);
  await tx.delete(documents).where(inSeries([entry.itemId]));
}
