import { sql } from 'drizzle-orm';
import { boolean, index, integer, jsonb, pgTable, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import type { JsonObject } from '../../common/json.js';
import { byteCount, instant, sortableText, tsvector } from '../../db/columns.js';
import { folders } from '../folders/tables.js';
import { users } from '../users/tables.js';

export const documents = pgTable(
  'documents',
  {
    id: uuid('id').primaryKey(),
    ownerId: uuid('owner_id')
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    name: text('name').notNull(),
    description: text('description'),
    contentType: text('content_type').notNull(),
    size: byteCount('size').notNull(),
    sha256: text('sha256').notNull(),
    blobKey: text('blob_key').notNull(),
    /** Signed into download URLs, so that raising it revokes them all. */
    urlVersion: integer('url_version').notNull().default(0),
    sortName: sortableText('sort_name').notNull(),
    searchText: text('search_text').notNull(),
    searchGrams: tsvector('search_grams').notNull(),
    createdAt: instant('created_at').notNull(),
    updatedAt: instant('updated_at').notNull(),
    // With defaults, for the rows of an older server during an upgrade.
    nameKey: text('name_key').notNull().default(''),
    naturalName: sortableText('natural_name').notNull().default(''),
    modifiedAt: instant('modified_at'),
    /** The first version's id. Null until there is a second, so that most documents need no entry in its index. */
    seriesId: uuid('series_id'),
    version: integer('version').notNull().default(1),
    isLatest: boolean('is_latest').notNull().default(true),
    /** Who stored this version, or with which ticket. Not references, so that a commit locks neither. */
    createdBy: uuid('created_by'),
    ticketId: uuid('ticket_id'),
    // The rest belong to the series, and are the same on all its versions.
    folderId: uuid('folder_id').references(() => folders.id),
    /** When it was put in the trash by itself. */
    trashedAt: instant('trashed_at'),
    trashedBy: uuid('trashed_by'),
    tags: text('tags').array().notNull().default([]),
    tagKeys: text('tag_keys').array().notNull().default([]),
    metadata: jsonb('metadata').$type<JsonObject>().notNull().default({}),
  },
  (table) => {
    const container = sql`coalesce(${table.folderId}, ${table.ownerId})`;
    return [
      index('documents_by_date').on(table.createdAt, table.id),
      index('documents_by_name').on(table.sortName, table.id),
      index('documents_by_size').on(table.size, table.id),
      index('documents_by_owner_and_date').on(table.ownerId, table.createdAt, table.id),
      index('documents_by_owner_and_name').on(table.ownerId, table.sortName, table.id),
      index('documents_by_owner_and_size').on(table.ownerId, table.size, table.id),
      index('documents_by_text').using('gin', table.searchGrams),
      index('documents_by_natural_name').on(table.naturalName, table.id),
      index('documents_by_owner_and_natural_name').on(table.ownerId, table.naturalName, table.id),
      index('documents_by_container_and_date').on(container, table.createdAt, table.id),
      index('documents_by_container_and_name').on(container, table.sortName, table.id),
      index('documents_by_container_and_natural_name').on(container, table.naturalName, table.id),
      index('documents_by_container_and_size').on(container, table.size, table.id),
      index('documents_by_hash').on(table.sha256),
      index('documents_by_folder').on(table.folderId).where(sql`${table.folderId} is not null`),
      uniqueIndex('documents_by_series')
        .on(table.seriesId, table.version)
        .where(sql`${table.seriesId} is not null`),
      index('documents_by_tag').using('gin', table.tagKeys).where(sql`${table.tagKeys} <> '{}'`),
      index('documents_by_metadata')
        .using('gin', table.metadata.op('jsonb_path_ops'))
        .where(sql`${table.metadata} <> '{}'`),
      index('documents_in_trash')
        .on(table.ownerId, table.trashedAt, table.id)
        .where(sql`${table.trashedAt} is not null and ${table.isLatest}`),
    ];
  },
);

export type DocumentRow = typeof documents.$inferSelect;

/** These can be large, and are read only when asked for. */
export type Annotations = Pick<DocumentRow, 'tags' | 'metadata'>;

export type Document = Omit<
  DocumentRow,
  'searchText' | 'searchGrams' | 'nameKey' | 'tagKeys' | keyof Annotations
>;

const { id, ownerId, name, contentType, size, sha256, blobKey, urlVersion, createdAt } = documents;
export const fileColumns = { id, ownerId, name, contentType, size, sha256, blobKey, urlVersion, createdAt };

/** As much of a document as it takes to send its bytes, or a picture of them. */
export type DocumentFile = Pick<Document, keyof typeof fileColumns>;

/** The folder that a document is in, or at the top its owner. Indexes begin with it. */
export const documentContainer = sql`coalesce(${documents.folderId}, ${documents.ownerId})`;
