import { and, eq, isNull, not, type SQL, sql } from 'drizzle-orm';
import { v7 as newId } from 'uuid';
import type { Actor } from '../../access/actor.js';
import type { Db } from '../../db/database.js';
import { recordEvents } from '../../event-log/record.js';
import { folderSubjects } from './events.js';
import { folderNameColumns } from './names.js';
import { type Folder, folderContainer, folders } from './tables.js';

/** Where an item is, or is to go. */
export interface Place {
  ownerId: string;
  /** Null is the owner's top. */
  folderId: string | null;
}

/** What indexes know a place by. */
export function containerOf({ ownerId, folderId }: Place): string {
  return folderId ?? ownerId;
}

/** PostgreSQL takes 65,535 parameters in a statement. */
const rowsPerStatement = 2000;

/** Those that have a name among their siblings. */
export const holdsName = and(isNull(folders.trashedAt), not(folders.deleted));

/**
 * A subquery of `id` and `depth`: these folders at depth 0, and those beneath them. It stops at a folder that was
 * trashed by itself, which no longer shares their fate.
 */
export function subtree(ids: readonly string[]): SQL {
  return sql`(with recursive tree as (
    select id, 0 as depth from folders where id = any(${sql.param(ids)})
    union all
    select child.id, depth + 1 from folders child join tree on child.parent_id = tree.id
    where child.trashed_at is null and not child.deleted
  ) select id, depth from tree)`;
}

export function subtreeIds(ids: readonly string[]): SQL {
  return sql`(select id from ${subtree(ids)} as beneath)`;
}

/** A subquery of `start`, `id` and `distance`: each of these folders at distance 0, and those above it. */
export function lineage(ids: readonly string[]): SQL {
  return sql`(with recursive line as (
    select id as start, id, parent_id, 0 as distance from folders where id = any(${sql.param(ids)})
    union all
    select start, above.id, above.parent_id, distance + 1 from folders above join line on above.id = line.parent_id
  ) select start, id, distance from line)`;
}

/** The folder and those above it. Its length is the folder's depth. */
export async function lineOf(db: Db, folderId: string | null): Promise<string[]> {
  if (folderId === null) return [];
  const rows = await db.execute<{ id: string }>(sql`select id from ${lineage([folderId])} as line`);
  return rows.map((row) => row.id);
}

/** How many levels a folder takes with all beneath it, and with what may be restored there. */
export async function heightOf(db: Db, folderId: string): Promise<number> {
  const [row] = await db.execute<{ height: number }>(sql`with recursive tree as (
    select ${folderId}::uuid as id, 1 as depth
    union all
    select child.id, depth + 1 from folders child join tree on child.parent_id = tree.id where not child.deleted
  ) select max(depth) as height from tree`);
  return row?.height ?? 1;
}

/** The keys of the names of the folders in a place. */
export async function namesIn(db: Db, place: Place): Promise<Set<string>> {
  const rows = await db
    .select({ key: folders.nameKey })
    .from(folders)
    .where(and(eq(folderContainer, containerOf(place)), holdsName));
  return new Set(rows.map((row) => row.key));
}

export function newFolder({ ownerId, folderId }: Place, name: string): Folder {
  const now = new Date();
  return {
    id: newId(),
    ownerId,
    parentId: folderId,
    ...folderNameColumns(name),
    createdAt: now,
    updatedAt: now,
    trashedAt: null,
    hiddenAt: null,
    hiddenBy: null,
    deleted: false,
  };
}

export async function insertFolders(tx: Db, actor: Actor, rows: Folder[]): Promise<void> {
  if (rows.length === 0) return;
  for (let start = 0; start < rows.length; start += rowsPerStatement)
    await tx.insert(folders).values(rows.slice(start, start + rowsPerStatement));
  await recordEvents(tx, actor, 'FOLDER_CREATED', folderSubjects(rows.map((row) => row.id)));
}
