import { and, eq, isNotNull, not, type SQL, sql } from 'drizzle-orm';
import { z } from 'zod';
import { requireAdminRole } from '../../access/access.js';
import { type Actor, defaultOwnerOf, system } from '../../access/actor.js';
import { type Outcome, type Problem, problems } from '../../common/errors/input-problems.js';
import { type Db, isAnyOf } from '../../db/database.js';
import type { Changer } from '../../event-log/author.js';
import type { JobType } from '../../jobs/job.js';
import type { JobQueue } from '../../jobs/queue.js';
import type { Blobs } from '../../storage/blobs.js';
import { findLatest, inSeries, seriesIdOf } from '../documents/series.js';
import { documents } from '../documents/tables.js';
import { findFolders } from '../folders/queries.js';
import { folders } from '../folders/tables.js';
import { subtreeIds } from '../folders/tree.js';
import { lockOwners, lockOwnersOf } from '../users/owners.js';
import type { UserQueries } from '../users/queries.js';
import { recordDocumentEvents, recordFolderEvents } from './events.js';
import { trashEntries } from './trash.js';

export const purgeJob: JobType<{ ownerId: string }> = {
  name: 'purge-deleted-folders',
  payload: z.object({ ownerId: z.string() }),
};

/** For one transaction, during which the owner's uploads wait. */
const pageSize = 500;

interface Parts {
  db: Db;
  blobs: Blobs;
  jobs: JobQueue;
  userQueries: UserQueries;
}

/** Deletes folders and what is in the trash, for good. */
export class Deletion {
  constructor(private readonly parts: Parts) {}

  /** At once for everyone, and in the owner's usage. A job removes the rows and the bytes. */
  async deleteFolder(actor: Actor, id: string): Promise<Outcome<string>> {
    const deleted = await this.parts.db.transaction(async (tx) => {
      const { found } = await lockOwnersOf(tx, () => findFolders(tx, actor, 'manage', [id]));
      for (const folder of found.values()) await this.markDeleted(tx, actor, folder.ownerId, [id]);
      return found;
    });
    this.parts.jobs.wake();
    return deleted.has(id) ? { value: id } : { problems: [deleted.refusal(id, 'id')] };
  }

  /** Counts as `Trash.list` does. */
  async emptyTrash(
    actor: Actor,
    ownerId = defaultOwnerOf(actor),
  ): Promise<{ deletedCount: number; problems: Problem[] }> {
    if (ownerId !== actor.id && ownerId !== defaultOwnerOf(actor))
      requireAdminRole(actor, "empty someone else's trash");
    if (actor.scope && actor.scope.access !== 'manage')
      return { deletedCount: 0, problems: [problems.scopeTooLow('ownerId', 'manage')] };
    if (!(await this.parts.userQueries.byId(ownerId)))
      return { deletedCount: 0, problems: [problems.notFound('ownerId', 'user')] };
    return { deletedCount: await this.deleteTrashed(actor, ownerId, new Date()), problems: [] };
  }

  async expireTrash(lifetime: number, signal: AbortSignal): Promise<void> {
    const before = new Date(Date.now() - lifetime);
    const owners = await this.parts.db.execute<{ id: string }>(
      sql`select distinct owner_id as id from ${trashEntries(system, 'manage')} where ${trashedBy(before)}`,
    );
    for (const { id } of owners) if (!signal.aborted) await this.deleteTrashed(system, id, before, signal);
  }

  /** Removes the documents of an owner's deleted folders a page at a time, and then the folders. */
  async purge(ownerId: string, signal: AbortSignal): Promise<void> {
    const isDeleted = and(eq(folders.ownerId, ownerId), eq(folders.deleted, true));
    for (let more = true; more; ) {
      signal.throwIfAborted();
      more = await this.parts.db.transaction(async (tx) => {
        await lockOwners(tx, [ownerId]);
        const page = sql`select id from ${documents}
          where folder_id = any(array(select id from ${folders} where ${isDeleted})) limit ${pageSize}`;
        const { count } = await tx.delete(documents).where(sql`${documents.id} = any(array(${page}))`);
        if (count === 0) await tx.delete(folders).where(isDeleted);
        return count > 0;
      });
      await this.parts.blobs.afterDelete();
    }
  }

  private async deleteTrashed(
    actor: Changer,
    ownerId: string,
    before: Date,
    signal?: AbortSignal,
  ): Promise<number> {
    let total = 0;
    for (let count = pageSize; count === pageSize && !signal?.aborted; total += count) {
      count = await this.parts.db.transaction(async (tx) => {
        await lockOwners(tx, [ownerId]);
        const entries = await tx.execute<{ id: string; is_folder: boolean }>(sql`
          select id, is_folder from ${trashEntries(actor, 'manage')}
          where owner_id = ${ownerId} and ${trashedBy(before)} limit ${pageSize}`);
        const idsOf = (isFolder: boolean) =>
          entries.flatMap((entry) => (entry.is_folder === isFolder ? entry.id : []));
        const latest = await findLatest(tx, actor, 'manage', idsOf(false));
        await recordDocumentEvents(
          tx,
          actor,
          'ITEM_DELETED',
          [...latest.values()].map(({ id }) => id),
        );
        await tx.delete(documents).where(inSeries([...latest.values()].map(seriesIdOf)));
        await this.markDeleted(tx, actor, ownerId, idsOf(true));
        return entries.length;
      });
    }
    this.parts.jobs.wake();
    if (total > 0) await this.parts.blobs.afterDelete();
    return total;
  }

  private async markDeleted(tx: Db, actor: Changer, ownerId: string, ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await recordFolderEvents(tx, actor, 'ITEM_DELETED', ids);
    const beneath = subtreeIds(ids);
    // What was trashed by itself outlives them, and has nowhere to go back to but the top.
    await tx
      .update(documents)
      .set({ folderId: null })
      .where(and(isNotNull(documents.trashedAt), sql`${documents.folderId} in ${beneath}`));
    await tx
      .update(folders)
      .set({ parentId: null })
      .where(
        and(
          isNotNull(folders.trashedAt),
          not(isAnyOf(folders.id, ids)),
          sql`${folders.parentId} in ${beneath}`,
        ),
      );
    await tx
      .update(folders)
      .set({ deleted: true, hiddenAt: sql`coalesce(${folders.hiddenAt}, now())` })
      .where(sql`${folders.id} in ${beneath}`);
    await this.parts.jobs.enqueue(tx, purgeJob, { ownerId }, { key: ownerId });
  }
}

function trashedBy(moment: Date): SQL {
  return sql`trashed_at <= ${moment.toISOString()}`;
}
