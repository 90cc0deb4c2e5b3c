import { and, eq, sql } from 'drizzle-orm';
import { v7 as newId } from 'uuid';
import { type Actor, system } from '../../access/actor.js';
import { type Outcome, problems } from '../../common/errors/input-problems.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { Keyset, type Listing, type PageRequest, type SortKey } from '../../db/paging.js';
import { recordEvents } from '../../event-log/record.js';
import type { Blobs } from '../../storage/blobs.js';
import { documentAllows } from '../documents/access.js';
import { documentSubjects } from '../documents/events.js';
import { documentColumns } from '../documents/labels.js';
import {
  findLatest,
  inSeries,
  insertCopies,
  lockSeries,
  seriesIdOf,
  supersede,
  usableDocument,
} from '../documents/series.js';
import { type Document, documents } from '../documents/tables.js';
import { lockOwners } from '../users/owners.js';
import { explainQuota, type Quotas } from '../users/quota.js';

const byVersion: SortKey<Document> = {
  name: 'version',
  column: documents.version,
  valueOf: (document) => String(document.version),
  accepts: (text) => /^\d{1,9}$/.test(text),
};

const prunedAtOnce = 500;

interface Parts {
  db: Db;
  blobs: Blobs;
  quotas: Quotas;
  jobs: { wake(): void };
}

/** The versions of a series. Uploads make them; here they are listed, restored and pruned. */
export class Versions {
  constructor(private readonly parts: Parts) {}

  /** For each id of a series or of any version of it. */
  async latestOf(actor: Actor, ids: readonly string[]): Promise<(Document | undefined)[]> {
    const latest = await findLatest(this.parts.db, actor, 'view', ids);
    return ids.map((id) => latest.get(id));
  }

  /** Newest first. */
  list(actor: Actor, document: Document, request: PageRequest): Listing<Document> {
    const { db } = this.parts;
    const keyset = new Keyset(byVersion, documents.id, true, request);
    const where = and(inSeries([seriesIdOf(document)]), documentAllows(actor, 'view', 'withTrash'));
    return {
      count: () => db.$count(documents, where),
      async page() {
        const rows = await db
          .select(documentColumns)
          .from(documents)
          .where(and(where, keyset.where))
          .orderBy(...keyset.orderBy)
          .limit(keyset.limit);
        // A ticket reaches only the version that it stored, and sees that as it was sent.
        return keyset.toPage(
          actor.ticket ? rows.filter(({ id }) => id === document.id).map(() => document) : rows,
        );
      },
    };
  }

  /** Makes a new latest version with this one's bytes, name and description. */
  async restore(actor: Actor, id: string): Promise<Outcome<Document>> {
    const { db, quotas, jobs } = this.parts;
    const outcome = await db.transaction(async (tx): Promise<Outcome<Document>> => {
      const read = async (id: string) =>
        (
          await tx
            .select(documentColumns)
            .from(documents)
            .where(and(eq(documents.id, id), documentAllows(actor, 'view')))
        )[0];
      const { value: latest, problems: unusable } = usableDocument(
        await lockSeries(tx, actor, 'edit', [id]),
        id,
        'id',
      );
      if (unusable) return { problems: unusable };
      const { ownerId, folderId } = latest;
      const [source, owner] = [await read(id), (await lockOwners(tx, [ownerId])).get(ownerId)];
      if (!source || !owner) return { problems: [problems.notFound('id', 'document')] };
      const room = quotas.roomOf(owner);
      if (source.size > room)
        return {
          problems: explainQuota(
            [{ ...problems.quotaExceeded(source.name, room), field: ['id'] }],
            owner,
            actor,
          ),
        };

      const seriesId = seriesIdOf(latest);
      await supersede(tx, [seriesId]);
      const made = newId();
      await insertCopies(tx, actor, [
        { id: made, sourceId: id, ownerId, folderId, seriesId, version: latest.version + 1 },
      ]);
      const document = await read(made);
      if (!document) throw new Error('A version that was just stored is missing');
      return { value: document };
    });
    // For its thumbnails.
    if (outcome.value) jobs.wake();
    return outcome;
  }

  /** Deletes the oldest versions of every series that has more than `most`. */
  async prune(most: number, signal: AbortSignal): Promise<void> {
    const { db, blobs } = this.parts;
    const surplus = (tx: Db, among = sql`true`) =>
      tx.execute<{ id: string; ownerId: string; seriesId: string }>(sql`
        select id, owner_id as "ownerId", series_id as "seriesId" from (
          select id, owner_id, series_id, row_number() over (partition by series_id order by version desc) as age
          from ${documents} where series_id is not null and ${among}
        ) as versions where age > ${most} limit ${prunedAtOnce}`);
    while (!signal.aborted) {
      const seen = await surplus(db);
      if (seen.length === 0) return;
      await db.transaction(async (tx) => {
        await lockOwners(
          tx,
          seen.map((row) => row.ownerId),
        );
        // Again, since a user may have deleted some of the newer ones meanwhile.
        const due = await surplus(
          tx,
          isAnyOf(
            documents.seriesId,
            seen.map((row) => row.seriesId),
          ),
        );
        const ids = due.map((row) => row.id);
        await recordEvents(tx, system, 'ITEM_DELETED', documentSubjects(ids));
        await tx.delete(documents).where(isAnyOf(documents.id, ids));
      });
      await blobs.afterDelete();
    }
  }
}
