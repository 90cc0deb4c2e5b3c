import { isDeepStrictEqual } from 'node:util';
import { and, eq, sql } from 'drizzle-orm';
import { type Actor, defaultOwnerOf } from '../../access/actor.js';
import { atIndex, type Problem, problems } from '../../common/errors/input-problems.js';
import { nameKeyOf } from '../../common/names.js';
import { searchTextOf } from '../../common/search-text.js';
import { isUuid } from '../../common/text.js';
import type { Db } from '../../db/database.js';
import { pageSizeOf } from '../../db/paging.js';
import { searchWords } from '../../db/search.js';
import { recordEvents } from '../../event-log/record.js';
import { isListed } from './access.js';
import { checkIdCount } from './documents.js';
import { documentSubjects } from './events.js';
import { annotate, lockSeries, readAnnotations, seriesIdOf, usableDocument } from './series.js';
import { type Document, documents } from './tables.js';
import { cleanTags, distinctTags, maxTags } from './tags.js';

export interface TagCount {
  name: string;
  documentCount: number;
}

interface TagQuery {
  /** The actor by default. */
  ownerId?: string | null | undefined;
  search?: string | null | undefined;
  first?: number | null | undefined;
}

/** Tags are not stored folded, so a search reads them, as many as this. */
const maxSearched = 20_000;

/** Counts tags, and changes those of many documents at once. */
export class Tagging {
  constructor(private readonly db: Db) {}

  /** Of an owner's listed documents. The most used first, each in its commonest spelling. */
  async counts(actor: Actor, query: TagQuery): Promise<TagCount[]> {
    const [size, words, ownerId] = [
      pageSizeOf(query.first),
      searchWords(query.search),
      query.ownerId ?? defaultOwnerOf(actor),
    ];
    if (!isUuid(ownerId)) return [];
    const counts = await this.db.execute<{ name: string; documentCount: number }>(sql`
      select mode() within group (order by tag.name collate "C") as name, count(*)::integer as "documentCount"
      from ${documents}, unnest(${documents.tags}, ${documents.tagKeys}) as tag (name, key)
      where ${and(isListed(actor), eq(documents.ownerId, ownerId), sql`${documents.tagKeys} <> '{}'`)}
      group by tag.key
      order by count(*) desc, tag.key collate "C"
      limit ${words.length > 0 ? maxSearched : size}`);
    return counts
      .filter(({ name }) => words.every((word) => searchTextOf(name).includes(word)))
      .slice(0, size);
  }

  /** Changes those that it can, and reports the others. */
  async change(
    actor: Actor,
    ids: string[],
    add: string[],
    remove: string[],
  ): Promise<{ documents: Document[]; problems: Problem[] }> {
    const [added, removed] = [cleanTags(add, 'add'), cleanTags(remove, 'remove')];
    const found = [...checkIdCount(ids), ...(added.problems ?? []), ...(removed.problems ?? [])];
    if (added.problems || removed.problems || found.length > 0) return { documents: [], problems: found };
    const removedKeys = new Set(removed.value.map(nameKeyOf));

    return this.db.transaction(async (tx) => {
      const latest = await lockSeries(tx, actor, 'edit', ids);
      const before = await readAnnotations(
        tx,
        [...latest.values()].map((document) => document.id),
      );
      const changes = new Map<string, { document: Document; seriesId: string; tags: string[] }>();
      for (const [index, id] of ids.entries()) {
        const { value: document, problems: refusals = [] } = usableDocument(latest, id, 'ids');
        found.push(...atIndex(index, refusals));
        if (!document) continue;
        const kept = (before.get(document.id)?.tags ?? []).filter((tag) => !removedKeys.has(nameKeyOf(tag)));
        const tags = distinctTags([...kept, ...added.value]);
        if (tags.length > maxTags) found.push(...atIndex(index, [problems.tooManyTags('ids', maxTags)]));
        else changes.set(document.id, { document, seriesId: seriesIdOf(document), tags });
      }
      await annotate(tx, [...changes.values()]);
      const retagged = [...changes].flatMap(([id, { tags }]) =>
        isDeepStrictEqual(tags, before.get(id)?.tags) ? [] : id,
      );
      await recordEvents(tx, actor, 'DOCUMENT_UPDATED', documentSubjects(retagged), {
        details: { changed: ['tags'] },
      });
      return { documents: [...changes.values()].map((change) => change.document), problems: found };
    });
  }
}
