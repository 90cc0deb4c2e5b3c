import { and, type Column, eq, getTableColumns, or, type SQL, sql } from 'drizzle-orm';
import { type Action, type Actor, type AnyActor, system } from '../../access/actor.js';
import { Permitted } from '../../access/permitted.js';
import { type Outcome, problems } from '../../common/errors/input-problems.js';
import { isUuid } from '../../common/text.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { recordEvents } from '../../event-log/record.js';
import { lockOwnersOf } from '../users/owners.js';
import { documentAllows } from './access.js';
import { documentSubjects } from './events.js';
import { documentColumns } from './labels.js';
import { type Annotations, type Document, documents } from './tables.js';
import { tagColumns } from './tags.js';

export function seriesIdOf(document: Pick<Document, 'id' | 'seriesId'>): string {
  return document.seriesId ?? document.id;
}

/** Every version of these series. */
export function inSeries(seriesIds: readonly string[]): SQL | undefined {
  return or(isAnyOf(documents.id, seriesIds), isAnyOf(documents.seriesId, seriesIds));
}

/** `isHidden`: in the trash, by itself or with a folder. */
export type LatestVersion = Document & { isHidden: boolean };

/** For each id of a series or of any version of it: the latest version, in the trash too. */
export async function findLatest(
  db: Db,
  actor: AnyActor,
  action: Action,
  given: readonly string[],
): Promise<Permitted<LatestVersion>> {
  const isHidden = sql<boolean>`not ${documentAllows(system, 'view')}`;
  const select = async (ids: string[], column: Column, ...conditions: SQL[]) =>
    ids.length === 0
      ? []
      : db
          .select({ ...documentColumns, isHidden, isAllowed: isAllowedTo(actor, action) })
          .from(documents)
          .where(and(isAnyOf(column, ids), documentAllows(actor, 'view', 'withTrash'), ...conditions));
  const ids = given.filter(isUuid);
  const named = new Map((await select(ids, documents.id)).map((document) => [document.id, document]));
  const seriesOf = (id: string) => named.get(id)?.seriesId ?? id;
  const superseded = ids.filter((id) => !named.get(id)?.isLatest).map(seriesOf);
  const followers = await select(superseded, documents.seriesId, eq(documents.isLatest, true));
  const latest = new Map(
    [...named.values(), ...followers].flatMap((row) => (row.isLatest ? [[seriesIdOf(row), row]] : [])),
  );
  const visible = new Map(
    ids.flatMap((id) => {
      const document = latest.get(seriesOf(id));
      return document ? [[id, document]] : [];
    }),
  );
  return new Permitted<LatestVersion>('document', action, visible);
}

/** The very versions that the ids name, in the trash too. */
export async function findVersions(
  db: Db,
  actor: AnyActor,
  action: Action,
  ids: readonly string[],
): Promise<Permitted<Document>> {
  const rows = await db
    .select({ ...documentColumns, isAllowed: isAllowedTo(actor, action) })
    .from(documents)
    .where(and(isAnyOf(documents.id, ids.filter(isUuid)), documentAllows(actor, 'view', 'withTrash')));
  return new Permitted<Document>('document', action, new Map(rows.map((row) => [row.id, row])));
}

function isAllowedTo(actor: AnyActor, action: Action): SQL<boolean> {
  return sql`${action === 'view' ? sql`true` : documentAllows(actor, action, 'withTrash')}`;
}

/** `findLatest`, as things are once the owners are locked. */
export async function lockSeries(tx: Db, actor: AnyActor, action: Action, ids: readonly string[]) {
  return (await lockOwnersOf(tx, () => findLatest(tx, actor, action, ids))).found;
}

/** Nothing is changed in the trash. */
export function usableDocument(
  found: Permitted<LatestVersion>,
  id: string,
  field: string,
): Outcome<LatestVersion> {
  const document = found.get(id);
  if (!document) return { problems: [found.refusal(id, field)] };
  return document.isHidden ? { problems: [problems.inTrash(field, document.name)] } : { value: document };
}

/** Of documents that the caller has been given, inside a transaction. By id. */
export async function readAnnotations(tx: Db, ids: string[]): Promise<Map<string, Annotations>> {
  if (ids.length === 0) return new Map();
  const rows = await tx
    .select({ id: documents.id, tags: documents.tags, metadata: documents.metadata })
    .from(documents)
    .where(isAnyOf(documents.id, ids));
  return new Map(rows.map(({ id, ...annotations }) => [id, annotations]));
}

/** Sets the clean tags or metadata of each series, whose owner is locked. Undefined leaves either as it is. */
export async function annotate(
  tx: Db,
  changes: ({ seriesId: string } & Partial<Annotations>)[],
): Promise<void> {
  const rows = changes.flatMap(({ seriesId, tags, metadata }) =>
    tags || metadata ? { seriesId, metadata, ...(tags && tagColumns(tags)) } : [],
  );
  if (rows.length === 0) return;
  await tx.execute(sql`
    update ${documents} set
      tags = coalesce(given.tags, documents.tags),
      tag_keys = coalesce(given."tagKeys", tag_keys),
      metadata = coalesce(given.metadata, documents.metadata)
    from jsonb_to_recordset(${JSON.stringify(rows)}::text::jsonb)
      as given ("seriesId" uuid, tags text[], "tagKeys" text[], metadata jsonb)
    where coalesce(series_id, id) = given."seriesId" and ${inSeries(rows.map((row) => row.seriesId))}`);
}

/** Makes way for new versions of these series, whose owner is locked. */
export async function supersede(tx: Db, seriesIds: readonly string[]): Promise<void> {
  if (seriesIds.length === 0) return;
  await tx
    .update(documents)
    .set({ isLatest: false, seriesId: sql`coalesce(${documents.seriesId}, ${documents.id})` })
    .where(and(inSeries(seriesIds), eq(documents.isLatest, true)));
}

interface Copy {
  id: string;
  sourceId: string;
  ownerId: string;
  folderId: string | null;
  /** Without these it begins a series of its own. */
  seriesId?: string;
  version?: number;
}

/** New documents with the bytes of others. The owners of both must be locked, so that no source goes meanwhile. */
export async function insertCopies(tx: Db, actor: Actor, copies: Copy[]): Promise<void> {
  if (copies.length === 0) return;
  const now = sql`${new Date().toISOString()}::timestamptz`;
  const own: Record<string, SQL> = {
    id: sql`copy.id`,
    ownerId: sql`copy."ownerId"`,
    folderId: sql`copy."folderId"`,
    seriesId: sql`copy."seriesId"`,
    version: sql`coalesce(copy.version, 1)`,
    isLatest: sql`true`,
    urlVersion: sql`0`,
    createdBy: sql`${actor.id}::uuid`,
    ticketId: sql`null`,
    createdAt: now,
    updatedAt: now,
  };
  const values = Object.entries(getTableColumns(documents)).map(
    ([key, column]) => own[key] ?? sql`${column}`,
  );
  const sources = isAnyOf(
    documents.id,
    copies.map((copy) => copy.sourceId),
  );
  await tx.insert(documents).select(
    sql`select ${sql.join(values, sql`, `)} from ${documents}
      join json_to_recordset(${JSON.stringify(copies)}::text::json)
        as copy (id uuid, "sourceId" uuid, "ownerId" uuid, "folderId" uuid, "seriesId" uuid, version integer)
        on copy."sourceId" = ${documents.id}
      where ${sources}`,
  );
  await recordEvents(tx, actor, 'DOCUMENT_CREATED', documentSubjects(copies.map((copy) => copy.id)));
}
