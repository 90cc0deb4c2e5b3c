import { v7 as newId } from 'uuid';
import type { Actor } from '../../access/actor.js';
import { labelColumns } from '../documents/labels.js';
import type { DocumentRow } from '../documents/tables.js';
import { cleanTags, tagColumns } from '../documents/tags.js';
import type { UploadInput, ValidUpload } from './upload-input.js';

/** A first version, at the top. Steps of the commit may put it elsewhere. */
export function rowFor(
  actor: Actor,
  ownerId: string,
  file: ValidUpload & { blobKey: string },
  input: UploadInput,
): DocumentRow {
  const now = new Date();
  const { contentType, blobKey, source } = file;
  const { size, sha256 } = source;
  // Spelled out: with spreads, V8 makes a row this wide a hash table, which is slow to build, copy and read.
  const { name, description, sortName, nameKey, naturalName, searchText, searchGrams } = labelColumns(file);
  const { tags, tagKeys } = tagColumns(input.tags ? (cleanTags(input.tags).value ?? []) : []);
  return {
    id: newId(),
    ownerId,
    contentType,
    size,
    sha256,
    blobKey,
    urlVersion: 0,
    createdAt: now,
    updatedAt: now,
    modifiedAt: input.modifiedAt ?? null,
    seriesId: null,
    version: 1,
    isLatest: true,
    createdBy: actor.ticket ? null : actor.id,
    ticketId: actor.ticket?.id ?? null,
    folderId: null,
    trashedAt: null,
    trashedBy: null,
    metadata: input.metadata ?? {},
    tags,
    tagKeys,
    name,
    description,
    sortName,
    nameKey,
    naturalName,
    searchText,
    searchGrams,
  };
}
