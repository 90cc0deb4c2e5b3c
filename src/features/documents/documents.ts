import { isDeepStrictEqual } from 'node:util';
import { and, eq, or, sql } from 'drizzle-orm';
import type { Action, Actor } from '../../access/actor.js';
import type { Permitted } from '../../access/permitted.js';
import { atIndex, type Outcome, type Problem, problems } from '../../common/errors/input-problems.js';
import type { JsonObject } from '../../common/json.js';
import { isUuid } from '../../common/text.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { recordEvents, toItsViewers } from '../../event-log/record.js';
import { cleanFileName } from '../../intake/file-name.js';
import type { Blobs } from '../../storage/blobs.js';
import { lockOwnersOf } from '../users/owners.js';
import { documentAllows } from './access.js';
import { documentSubjects } from './events.js';
import { checkLabels, cleanDescription, documentColumns, labelColumns } from './labels.js';
import { checkMetadata } from './metadata.js';
import {
  annotate,
  findVersions,
  inSeries,
  lockSeries,
  readAnnotations,
  seriesIdOf,
  usableDocument,
} from './series.js';
import { type Document, documents } from './tables.js';
import { cleanTags } from './tags.js';

/** Undefined leaves a field as it is; null clears any but the name. */
interface DocumentChanges {
  name?: string | null | undefined;
  description?: string | null | undefined;
  tags?: string[] | null | undefined;
  metadata?: JsonObject | null | undefined;
}

export const maxDocumentsAtOnce = 1000;

export function checkIdCount(ids: readonly string[]): Problem[] {
  return ids.length > maxDocumentsAtOnce ? [problems.tooManyAtOnce('ids', maxDocumentsAtOnce)] : [];
}

/** Changes and deletes documents. */
export class Documents {
  constructor(
    private readonly db: Db,
    private readonly blobs: Blobs,
  ) {}

  /** A problem with the document's id is on `id`; the others are on the fields of `changes`. */
  update(actor: Actor, id: string, changes: DocumentChanges): Promise<Outcome<Document>> {
    return this.db.transaction(async (tx) => {
      const { value: latest, problems: unusable } = usableDocument(
        await lockSeries(tx, actor, 'edit', [id]),
        id,
        'id',
      );
      if (unusable) return { problems: unusable };
      // The id of a series whose first version is gone stands for its latest.
      const [document = latest] = await tx
        .select(documentColumns)
        .from(documents)
        .where(among(actor, 'edit', [id]));
      const labels = {
        name: changes.name === undefined ? document.name : cleanFileName(changes.name ?? ''),
        description:
          changes.description === undefined ? document.description : cleanDescription(changes.description),
      };
      const tags = changes.tags === undefined ? undefined : cleanTags(changes.tags ?? []);
      const metadata = changes.metadata === undefined ? undefined : (changes.metadata ?? {});
      const found = [...checkLabels(labels), ...(tags?.problems ?? []), ...checkMetadata(metadata ?? {})];
      if (found.length > 0) return { problems: found };

      const annotations = (await readAnnotations(tx, tags || metadata ? [document.id] : [])).get(document.id);
      await annotate(tx, [{ seriesId: seriesIdOf(document), tags: tags?.value, metadata }]);
      const annotatesOnly =
        (tags || metadata) && changes.name === undefined && changes.description === undefined;
      const columns = annotatesOnly ? undefined : { ...labelColumns(labels), updatedAt: new Date() };
      if (columns) await tx.update(documents).set(columns).where(eq(documents.id, document.id));
      const changed = changedFields(
        { ...document, ...annotations },
        { ...labels, tags: tags?.value, metadata },
      );
      const details = { changed, ...(labels.name !== document.name && { formerName: document.name }) };
      if (changed.length > 0)
        await recordEvents(tx, actor, 'DOCUMENT_UPDATED', documentSubjects([document.id]), { details });
      return { value: { ...document, ...columns } };
    });
  }

  async revokeUrls(actor: Actor, id: string): Promise<Outcome<Document>> {
    return this.db.transaction(async (tx) => {
      const [document] = await tx
        .update(documents)
        .set({ urlVersion: sql`${documents.urlVersion} + 1` })
        .where(among(actor, 'manage', [id]))
        .returning(documentColumns);
      if (!document) return { problems: [(await findVersions(tx, actor, 'manage', [id])).refusal(id, 'id')] };
      const details = { changed: ['downloadUrl'] };
      await recordEvents(tx, actor, 'DOCUMENT_UPDATED', documentSubjects([id]), { details });
      return { value: document };
    });
  }

  /** Of the latest version it takes the series, and of an earlier one that alone. */
  async delete(actor: Actor, id: string): Promise<Outcome<string>> {
    const deleted = await this.remove(actor, [id]);
    return deleted.has(id) ? { value: id } : { problems: [deleted.refusal(id, 'id')] };
  }

  /** Deletes those that it finds, and reports the others. */
  async deleteMany(actor: Actor, ids: string[]): Promise<{ deletedIds: string[]; problems: Problem[] }> {
    const tooMany = checkIdCount(ids);
    if (tooMany.length > 0) return { deletedIds: [], problems: tooMany };
    const deleted = await this.remove(actor, ids);
    return {
      deletedIds: [...new Set(ids)].filter((id) => deleted.has(id)),
      problems: ids.flatMap((id, index) =>
        deleted.has(id) ? [] : atIndex(index, [deleted.refusal(id, 'ids')]),
      ),
    };
  }

  private async remove(actor: Actor, ids: string[]): Promise<Permitted<Document>> {
    const deleted = await this.db.transaction(async (tx) => {
      const { found } = await lockOwnersOf(tx, () => findVersions(tx, actor, 'manage', ids));
      // A series' id is also that of its first version, so only those of latest versions may stand for a series.
      const series = [...found.values()].filter((document) => document.isLatest).map(seriesIdOf);
      if (found.size > 0)
        await recordEvents(tx, actor, 'ITEM_DELETED', documentSubjects([...found.keys()]), toItsViewers);
      await tx.delete(documents).where(or(isAnyOf(documents.id, [...found.keys()]), inSeries(series)));
      return found;
    });
    if (deleted.size > 0) await this.blobs.afterDelete();
    return deleted;
  }
}

function among(actor: Actor, action: Action, ids: string[]) {
  return and(isAnyOf(documents.id, ids.filter(isUuid)), documentAllows(actor, action, 'withTrash'));
}

/** Those of `after` that are given, and differ. */
function changedFields(before: Record<string, unknown>, after: Record<string, unknown>): string[] {
  // GraphQL's objects have no prototype, which would count as a difference.
  return Object.entries(after).flatMap(([field, value]) =>
    value === undefined || isDeepStrictEqual(structuredClone(value), before[field]) ? [] : field,
  );
}
