import { and, eq, isNotNull, or, type SQL, sql } from 'drizzle-orm';
import { type Action, type Actor, type AnyActor, defaultOwnerOf, system } from '../../access/actor.js';
import { allowsTop } from '../../access/rule.js';
import { problems } from '../../common/errors/input-problems.js';
import { freeName } from '../../common/names.js';
import { isUuid } from '../../common/text.js';
import { type Db, isAnyOf } from '../../db/database.js';
import {
  emptyListing,
  isInstant,
  Keyset,
  type Listing,
  type PageRequest,
  type SortKey,
} from '../../db/paging.js';
import { maxNameLength } from '../../intake/file-name.js';
import { documentAllows } from '../documents/access.js';
import { inSeries, seriesIdOf } from '../documents/series.js';
import { documents } from '../documents/tables.js';
import { folderAllows } from '../folders/access.js';
import { folderNameColumns } from '../folders/names.js';
import { findFolders } from '../folders/queries.js';
import { type Folder, folders } from '../folders/tables.js';
import { lineage, namesIn, subtreeIds } from '../folders/tree.js';
import { recordDocumentEvents, recordFolderEvents, recordMove } from './events.js';
import { findItems, folderIdOf, type Item, type ItemsResult, isInTrash, Selection } from './selection.js';

const byTrashing: SortKey<Item> = {
  name: 'trashed',
  column: sql`entries.trashed_at`,
  valueOf: (item) => item.trashedAt?.toISOString() ?? '',
  accepts: isInstant,
};

/** A subquery of `id`, `owner_id`, `trashed_at`, `trashed_by` and `is_folder`: what was put in the trash by itself. */
export function trashEntries(actor: AnyActor, action: Action): SQL {
  return sql`(
    select id, owner_id, trashed_at, hidden_by as trashed_by, true as is_folder from ${folders}
    where ${and(isNotNull(folders.trashedAt), folderAllows(actor, action, 'withTrash'))}
    union all
    select id, owner_id, trashed_at, trashed_by, false from ${documents}
    where ${and(isNotNull(documents.trashedAt), sql`${documents.isLatest}`, documentAllows(actor, action, 'withTrash'))}
  ) as entries`;
}

/** Puts items in the trash, lists it, and takes them out again. */
export class Trash {
  constructor(private readonly db: Db) {}

  /** An owner's. By default the actor's, with what a member has put in the trash of those who share with them. Newest first. */
  list(actor: Actor, request: PageRequest & { ownerId?: string | null | undefined }): Listing<Item> {
    const ownerId = request.ownerId ?? defaultOwnerOf(actor);
    const keyset = new Keyset(byTrashing, sql`entries.id`, true, request);
    if (!isUuid(ownerId)) return emptyListing(keyset);
    const entries = trashEntries(actor, 'view');
    const asGuest = request.ownerId == null && actor.role !== 'ADMIN';
    const owned = or(
      sql`entries.owner_id = ${ownerId}`,
      asGuest ? sql`entries.trashed_by = ${actor.id}` : undefined,
    );
    return {
      count: () => this.db.$count(entries, owned),
      page: () =>
        // One snapshot, so that what is listed is still in the trash when it is read.
        this.db.transaction(
          async (tx) => {
            const rows = await tx
              .select({ id: sql<string>`entries.id` })
              .from(entries)
              .where(and(owned, keyset.where))
              .orderBy(...keyset.orderBy)
              .limit(keyset.limit);
            const items = await findItems(
              tx,
              actor,
              'view',
              rows.map((row) => row.id),
            );
            return keyset.toPage(rows.flatMap(({ id }) => items.get(id) ?? []));
          },
          { isolationLevel: 'repeatable read', accessMode: 'read only' },
        ),
    };
  }

  /** What is in the trash already stays as it is, and what is beneath a folder of the same call goes with that. */
  put(actor: Actor, ids: string[]): Promise<ItemsResult> {
    return this.db.transaction(async (tx) => {
      const selection = await Selection.lock(tx, actor, 'edit', ids);
      const now = new Date();
      const tops = await topmost(
        tx,
        selection.folders.filter((folder) => !isInTrash(folder)),
      );
      await recordFolderEvents(tx, actor, 'ITEM_TRASHED', tops);
      await tx
        .update(folders)
        .set({
          hiddenAt: now,
          hiddenBy: actor.id,
          trashedAt: sql`case when ${isAnyOf(folders.id, tops)} then ${now.toISOString()}::timestamptz end`,
        })
        .where(sql`${folders.id} in ${subtreeIds(tops)}`);
      const loose = sql`${inSeries(selection.documents.map(seriesIdOf))} and ${documentAllows(actor, 'edit')}`;
      await recordDocumentEvents(tx, actor, 'ITEM_TRASHED', sql`${loose} and ${documents.isLatest}`);
      await tx.update(documents).set({ trashedAt: now, trashedBy: actor.id }).where(loose);
      return selection.result(tx, actor);
    });
  }

  /** Back to where they were, or to the top if that is in the trash or gone. */
  restore(actor: Actor, ids: string[]): Promise<ItemsResult> {
    return this.db.transaction(async (tx) => {
      const selection = await Selection.lock(tx, actor, 'edit', ids);
      const restoredFolders: string[] = [];
      // From the top down, so that each finds its parent restored if that was asked for too.
      for (const folder of await shallowFirst(tx, selection.folders.filter(isInTrash))) {
        await refuseIfBoundForTop(tx, actor, selection, [folder]);
        if (selection.folders.includes(folder) && (await restoreFolder(tx, actor, folder.id)))
          restoredFolders.push(folder.id);
      }
      await recordFolderEvents(tx, actor, 'ITEM_RESTORED', restoredFolders);
      await refuseIfBoundForTop(tx, actor, selection, selection.documents);
      const parentIsHidden = sql`exists (select from folders where id = documents.folder_id and hidden_at is not null)`;
      // Others came out with their folder.
      const stillHidden = sql`${inSeries(selection.documents.map(seriesIdOf))} and not ${documentAllows(system, 'view')}`;
      const boundForTop = await tx
        .select({ id: documents.id, seriesId: documents.seriesId })
        .from(documents)
        .where(sql`${stillHidden} and is_latest and ${parentIsHidden}`);
      await recordMove(tx, actor, boundForTop.map(seriesIdOf), null);
      const restored = await tx
        .update(documents)
        .set({
          trashedAt: null,
          trashedBy: null,
          folderId: sql`case when not ${parentIsHidden} then ${documents.folderId} end`,
        })
        .where(stillHidden)
        .returning({ id: documents.id, isLatest: documents.isLatest });
      await recordDocumentEvents(
        tx,
        actor,
        'ITEM_RESTORED',
        restored.flatMap(({ id, isLatest }) => (isLatest ? id : [])),
      );
      return selection.result(tx, actor);
    });
  }
}

/** The ids of those that are beneath none of the others. */
async function topmost(tx: Db, chosen: Folder[]): Promise<string[]> {
  const ids = chosen.map((folder) => folder.id);
  if (ids.length < 2) return ids;
  const covered = await tx.execute<{ start: string }>(
    sql`select distinct start from ${lineage(ids)} as line where distance > 0 and id = any(${sql.param(ids)})`,
  );
  const beneath = new Set(covered.map((row) => row.start));
  return ids.filter((id) => !beneath.has(id));
}

async function shallowFirst(tx: Db, chosen: Folder[]): Promise<Folder[]> {
  const ids = chosen.map((folder) => folder.id);
  if (ids.length < 2) return chosen;
  const rows = await tx.execute<{ start: string }>(
    sql`select start from ${lineage(ids)} as line group by start order by count(*), array_position(${sql.param(ids)}::uuid[], start)`,
  );
  return rows.flatMap(({ start }) => chosen.find(({ id }) => id === start) ?? []);
}

/** An item whose folder is in the trash is restored to the owner's top, which would take it out of what is shared. */
async function refuseIfBoundForTop(tx: Db, actor: Actor, selection: Selection, items: Item[]): Promise<void> {
  const shared = items.filter((item) => !allowsTop(actor, 'edit', item.ownerId));
  const parents = await findFolders(
    tx,
    system,
    'view',
    shared.flatMap((item) => folderIdOf(item) ?? []),
  );
  for (const item of shared)
    if (parents.get(folderIdOf(item) ?? '')?.hiddenAt)
      selection.refuse(item, problems.folderStillInTrash('ids', item.name));
}

/** False if it has come out already, with a folder above it. */
async function restoreFolder(tx: Db, actor: Actor, id: string): Promise<boolean> {
  const read = async (id: string | null) =>
    id === null ? undefined : (await tx.select().from(folders).where(eq(folders.id, id)))[0];
  const folder = await read(id);
  if (!folder?.hiddenAt) return false;
  const parentId = (await read(folder.parentId))?.hiddenAt ? null : folder.parentId;
  if (parentId !== folder.parentId) await recordMove(tx, actor, [id], null);
  const name = freeName(
    folder.name,
    await namesIn(tx, { ownerId: folder.ownerId, folderId: parentId }),
    maxNameLength,
  );
  await tx
    .update(folders)
    .set({
      parentId,
      trashedAt: null,
      ...(name !== folder.name && { ...folderNameColumns(name), updatedAt: new Date() }),
    })
    .where(eq(folders.id, id));
  await tx
    .update(folders)
    .set({ hiddenAt: null, hiddenBy: null })
    .where(sql`${folders.id} in ${subtreeIds([id])}`);
  return true;
}
