import { and, count, eq, type SQL, sql, sum } from 'drizzle-orm';
import { isOutsider } from '../../access/access.js';
import type { Actor, AnyActor } from '../../access/actor.js';
import { lookups, sharedLookup } from '../../access/lookup.js';
import { allowsTopOf, type Reach } from '../../access/rule.js';
import type { Optional } from '../../common/optional.js';
import { isUuid } from '../../common/text.js';
import { type Db, isAnyOf } from '../../db/database.js';
import {
  byCreation,
  emptyListing,
  Keyset,
  type Listing,
  type Page,
  type PageRequest,
  type SortKey,
} from '../../db/paging.js';
import { containsWords, mayContainWords, searchWords } from '../../db/search.js';
import { users } from '../users/tables.js';
import { documentAllows, isListedBeneath, isListedUnshared } from './access.js';
import { conditionOf, confined, type DocumentFilter, defaultOwnerOfList } from './filter.js';
import { documentColumns } from './labels.js';
import { type Annotations, type Document, type DocumentFile, documents, fileColumns } from './tables.js';

export interface DocumentQuery extends PageRequest {
  search?: Optional<string>;
  filter?: Optional<DocumentFilter>;
  orderBy?: Optional<{ field: keyof typeof sortKeys; direction: 'ASC' | 'DESC' }>;
}

const sortKeys = {
  NAME: { name: 'name', column: documents.sortName, valueOf: (row) => row.sortName, accepts: () => true },
  NATURAL_NAME: {
    name: 'natural',
    column: documents.naturalName,
    valueOf: (row) => row.naturalName,
    accepts: () => true,
  },
  SIZE: {
    name: 'size',
    column: documents.size,
    valueOf: (row) => String(row.size),
    accepts: (text) => /^\d{1,16}$/.test(text),
  },
  CREATED_AT: byCreation(documents.createdAt),
} satisfies Record<string, SortKey<Document>>;

/** Finds documents. */
export class DocumentQueries {
  /** One document outside the trash, if the actor may see it. Lookups made together share one statement. */
  readonly get: (actor: AnyActor, id: string) => Promise<Document | undefined>;
  /** Like `get`, but in the trash too. */
  readonly getWithTrash: (actor: AnyActor, id: string) => Promise<Document | undefined>;
  /** Like `get`, for a download, which is quicker with fewer columns. */
  readonly getFile: (actor: AnyActor, id: string) => Promise<DocumentFile | undefined>;
  private readonly getAnnotations: (actor: AnyActor, id: string) => Promise<Annotations | undefined>;

  constructor(private readonly db: Db) {
    const byId = (reach: Reach) =>
      sharedLookup(
        db
          .select({ position: lookups.position, item: documentColumns })
          .from(documents)
          .innerJoin(lookups.table, lookups.on(documents.id))
          .where(documentAllows(lookups.actor, 'view', reach))
          .prepare('documents_by_id'),
      );
    this.get = byId('withoutTrash');
    this.getWithTrash = byId('withTrash');
    this.getFile = sharedLookup(
      db
        .select({ position: lookups.position, item: fileColumns })
        .from(documents)
        .innerJoin(lookups.table, lookups.on(documents.id))
        .where(documentAllows(lookups.actor, 'view'))
        .prepare('documents_by_id'),
    );
    const annotations = { tags: documents.tags, metadata: documents.metadata };
    this.getAnnotations = sharedLookup(
      db
        .select({ position: lookups.position, item: annotations })
        .from(documents)
        .innerJoin(lookups.table, lookups.on(documents.id))
        .where(documentAllows(lookups.actor, 'view', 'withTrash'))
        .prepare('documents_by_id'),
    );
  }

  /** Of a document that the actor has been given. One that was just stored has them with it. */
  async annotationsOf(actor: Actor, document: Document & Partial<Annotations>): Promise<Annotations> {
    if (isOutsider(actor)) return { tags: [], metadata: {} };
    const { id, tags, metadata } = document;
    if (tags && metadata) return { tags, metadata };
    return (await this.getAnnotations(actor, id)) ?? { tags: [], metadata: {} };
  }

  /** Without an owner or a folder: a member's own documents, or for an admin everyone's. */
  list(actor: Actor, ownerId: Optional<string>, given: DocumentQuery): Listing<Document> {
    const query = { ...given, filter: confined(actor, given.filter ?? {}) };
    const owner = ownerId ?? defaultOwnerOfList(actor, query.filter);
    const { keyset, matches } = plan(query, owner);
    if (owner !== undefined && !isUuid(owner)) return emptyListing(keyset);
    const owned = owner === undefined ? undefined : eq(documents.ownerId, owner);
    const where = and(listedFor(actor, query), owned, matches);
    return {
      page: async () => keyset.toPage(await this.select(where, keyset)),
      count: () => (matches ? this.db.$count(documents, where) : this.countAll(actor, owner)),
    };
  }

  /** The same page of each owner's documents, in one statement. */
  async pagesOf(actor: Actor, ownerIds: readonly string[], query: DocumentQuery): Promise<Page<Document>[]> {
    const { keyset, matches } = plan(query, sql`${users.id}`);
    const page = this.select(
      and(listedFor(actor, query), eq(documents.ownerId, users.id), matches),
      keyset,
    ).as('page');
    const rows = await this.db
      .select()
      .from(
        this.db
          .select({ id: users.id })
          .from(users)
          .where(isAnyOf(users.id, [...new Set(ownerIds)]))
          .as('users'),
      )
      .crossJoinLateral(page);
    const byOwner = new Map<string, Document[]>(ownerIds.map((id) => [id, []]));
    for (const { page: document } of rows) byOwner.get(document.ownerId)?.push(document);
    // An owner is asked for once for each of their documents on the page above.
    const pages = new Map([...byOwner].map(([id, owned]) => [id, keyset.toPage(owned)]));
    return ownerIds.map((id) => pages.get(id) ?? keyset.toPage([]));
  }

  /** How many of each owner's documents match, in one statement. */
  async countsOf(actor: Actor, ownerIds: readonly string[], query: DocumentQuery): Promise<number[]> {
    const { matches } = plan(query, undefined);
    const ids = [...new Set(ownerIds)];
    const rows = matches
      ? await this.db
          .select({ id: documents.ownerId, total: count() })
          .from(documents)
          .where(and(listedFor(actor, query), isAnyOf(documents.ownerId, ids), matches))
          .groupBy(documents.ownerId)
      : await this.db
          .select({ id: users.id, total: users.documentCount })
          .from(users)
          .where(and(allowsTopOf(actor, 'view', users.id), isAnyOf(users.id, ids)));
    const totals = new Map(rows.map((row) => [row.id, row.total]));
    return ownerIds.map((id) => totals.get(id) ?? 0);
  }

  private select(where: SQL | undefined, keyset: Keyset<Document>) {
    return this.db
      .select(documentColumns)
      .from(documents)
      .where(and(where, keyset.where))
      .orderBy(...keyset.orderBy)
      .limit(keyset.limit);
  }

  private async countAll(actor: Actor, ownerId: string | undefined): Promise<number> {
    const [row] = await this.db
      .select({ total: sum(users.documentCount) })
      .from(users)
      .where(
        and(allowsTopOf(actor, 'view', users.id), ownerId === undefined ? undefined : eq(users.id, ownerId)),
      );
    return Number(row?.total ?? 0);
  }
}

/** What others have shared is listed only when the filter names its folder. */
function listedFor(actor: Actor, { filter }: DocumentQuery): SQL {
  return filter?.folderId == null ? isListedUnshared(actor) : isListedBeneath(actor, filter.folderId);
}

function plan(
  query: DocumentQuery,
  owner: string | SQL | undefined,
): { keyset: Keyset<Document>; matches: SQL | undefined } {
  const { field, direction } = query.orderBy ?? { field: 'CREATED_AT', direction: 'DESC' };
  const words = searchWords(query.search);
  return {
    keyset: new Keyset<Document>(sortKeys[field], documents.id, direction === 'DESC', query),
    matches: and(
      mayContainWords(documents.searchGrams, words),
      containsWords(documents.searchText, words),
      conditionOf(query.filter ?? {}, owner),
    ),
  };
}
