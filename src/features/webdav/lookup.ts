import { sql } from 'drizzle-orm';
import { type Actor, rootOf } from '../../access/actor.js';
import { placeholderActor } from '../../access/lookup.js';
import { factsOf } from '../../access/rule.js';
import { nameKeyOf } from '../../common/names.js';
import type { Db } from '../../db/database.js';
import { preparedStatement } from '../../db/prepared.js';
import { documentAllows } from '../documents/access.js';
import { sortNameOf } from '../documents/labels.js';
import { folderAllows } from '../folders/access.js';
import { holdsName } from '../folders/tree.js';
import { separateNamesakes } from './aliases.js';
import { type Entry, isCollection, type Location, sharesName } from './entries.js';
import { isAmong, isIn, type MemberKind, memberKinds, membersOf, selectEntries, unionOf } from './members.js';
import type { DavPath } from './paths.js';

/** Who is looking. Windows' client ignores case, so for it a name in another case will do if there is no better. */
export interface Viewer {
  actor: Actor;
  isWindows: boolean;
}

const containerId = sql`${sql.placeholder('containerId')}::uuid`;
const segment = sql`${sql.placeholder('segment')}::text`;
const aliased = sql`array(select item_id from dav_aliases where container_id = ${containerId} and segment = ${segment})`;
const nameKey = sql.placeholder('nameKey');
const sameName = sql`(name = ${segment} or ${sql.placeholder('anyCase')})`;
// Several indexes begin with the container, and on a small table all look as good. A plan that read the whole folder
// would be kept as it grew, so each lookup asks for an order that only the index of names has.
const named = {
  folder: sql`name_key between ${nameKey} and ${nameKey} and ${sameName} and ${holdsName} order by name_key`,
  document: sql`sort_name = ${sql.placeholder('sortName')} and name_key = ${nameKey} and ${sameName} order by id`,
  sidecar: sql`name = ${segment} order by id`,
};

const byName = (kind: MemberKind) =>
  selectEntries(
    kind,
    containerId,
    sql`${isIn(kind, containerId)} and alias.segment is null and ${named[kind]}`,
  );

/** Few segments are aliases, so that is asked first. `is true` keeps the planner off the container's indexes. */
const byAlias = (kind: MemberKind) =>
  selectEntries(
    kind,
    containerId,
    sql`cardinality(${aliased}) > 0 and ${isAmong(kind, aliased)} and (${isIn(kind, containerId)}) is true`,
  );

const candidates = unionOf(memberKinds.flatMap((kind) => [sql`(${byName(kind)})`, byAlias(kind)]));
const findCandidates = preparedStatement<Entry>(
  'dav_member',
  sql`select * from ${candidates} order by segment = ${segment} desc, "itemId" limit 2`,
);

const findScopeFolder = preparedStatement<Entry>(
  'dav_scope_folder',
  selectEntries('folder', sql`null`, sql`id = ${containerId} and ${folderAllows(placeholderActor, 'view')}`),
);

/** Follows a path from the actor's root. */
export async function locate(db: Db, viewer: Viewer, path: DavPath): Promise<Location> {
  const { segments } = path;
  const trail: Entry[] = [];
  for (let entry = await findRoot(db, viewer.actor); entry; ) {
    const next = segments[trail.push(entry) - 1];
    entry = next !== undefined && isCollection(entry) ? await findMember(db, viewer, entry, next) : undefined;
  }
  const parent = trail[segments.length - 1];
  return {
    path,
    trail,
    parent: parent && isCollection(parent) ? parent : undefined,
    entry: trail[segments.length],
    segment: segments.at(-1) ?? '',
  };
}

export async function findMember(
  db: Db,
  { actor, isWindows }: Viewer,
  collection: Entry,
  segment: string,
): Promise<Entry | undefined> {
  if (collection.kind === 'top' && segment === sharesName) return sharesOf(actor);
  const isShares = collection.kind === 'shares';
  const find = (): Promise<Entry[]> =>
    isShares
      ? db.execute<Entry>(sql`select * from ${membersOf(actor, collection)}
          where segment = ${segment} or ${isWindows} and lower(segment) = lower(${segment})
          order by segment = ${segment} desc, "itemId" limit 2`)
      : findCandidates(db, {
          containerId: collection.itemId,
          segment,
          nameKey: nameKeyOf(segment),
          sortName: sortNameOf(segment),
          anyCase: isWindows,
        });
  const [first, second] = await find();
  const isSettled = !first || (first.segment !== second?.segment && (first.hasAlias || !isShares));
  if (isSettled) return first;
  await separateNamesakes(db, actor, collection);
  return (await find())[0];
}

/** A folder or a top that is known to be there, as far as `findMember` needs to know it. */
export function collectionOf(actor: Actor, ownerId: string, id: string): Entry {
  return { ...virtualFolder(actor, 'top', id, ''), ownerId, kind: id === ownerId ? 'top' : 'folder' };
}

/** The latest version of a series outside the trash, if the actor may edit it. */
export async function findEditable(db: Db, actor: Actor, seriesId: string): Promise<Entry | undefined> {
  const where = sql`${isAmong('document', sql`array[${seriesId}::uuid]`)} and ${documentAllows(actor, 'edit')}`;
  return (await db.execute<Entry>(selectEntries('document', sql`coalesce(folder_id, owner_id)`, where)))[0];
}

async function findRoot(db: Db, actor: Actor): Promise<Entry | undefined> {
  const root = rootOf(actor);
  if (!root) return virtualFolder(actor, 'top', actor.id, '');
  return (await findScopeFolder(db, { ...factsOf(actor), containerId: root.id }))[0];
}

/** Its id is the user's with another version digit, as a trigger knows. */
export function sharesOf(actor: Actor): Entry {
  return virtualFolder(actor, 'shares', `${actor.id.slice(0, 14)}8${actor.id.slice(15)}`, sharesName);
}

function virtualFolder(actor: Actor, kind: 'top' | 'shares', id: string, name: string): Entry {
  const since = actor.createdAt.getTime();
  return {
    kind,
    id,
    itemId: id,
    ownerId: actor.id,
    folderId: null,
    name,
    segment: name,
    hasAlias: false,
    size: 0,
    sha256: '',
    contentType: '',
    blobKey: '',
    version: 0,
    createdAt: since,
    modifiedAt: since,
  };
}
