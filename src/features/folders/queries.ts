import { and, desc, eq, getTableColumns, sql } from 'drizzle-orm';
import {
  type Action,
  type Actor,
  type AnyActor,
  defaultOwnerOf,
  rootOf,
  system,
} from '../../access/actor.js';
import { lookups, sharedLookup } from '../../access/lookup.js';
import { Permitted } from '../../access/permitted.js';
import { allowsTop, allowsTopOf } from '../../access/rule.js';
import { badRequest } from '../../common/errors/request-errors.js';
import { nameKeyOf } from '../../common/names.js';
import type { Optional } from '../../common/optional.js';
import { isUuid } from '../../common/text.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { emptyListing, Keyset, type Listing, type PageRequest, type SortKey } from '../../db/paging.js';
import { allowedIn, folderAllows } from './access.js';
import { parseFolderPath } from './names.js';
import { type Folder, folderContainer, folders } from './tables.js';
import { lineage } from './tree.js';

const byName: SortKey<Folder> = {
  name: 'natural',
  column: folders.naturalName,
  valueOf: (folder) => folder.naturalName,
  accepts: () => true,
};

/** Finds folders. */
export class FolderQueries {
  /** One folder, in the trash too, if the actor may see it. Lookups made together share one statement. */
  readonly get: (actor: AnyActor, id: string) => Promise<Folder | undefined>;

  constructor(private readonly db: Db) {
    this.get = sharedLookup(
      db
        .select({ position: lookups.position, item: folders })
        .from(folders)
        .innerJoin(lookups.table, lookups.on(folders.id))
        .where(folderAllows(lookups.actor, 'view', 'withTrash'))
        .prepare('folders_by_id'),
    );
  }

  /** From an owner's top, or from the folder that the actor is confined to. */
  async byPath(actor: Actor, ownerId: Optional<string>, path: string): Promise<Folder | undefined> {
    const { value: names, problems } = parseFolderPath(path);
    if (problems) throw badRequest(`"path" is not a path of folders. ${problems[0]?.message}`);
    const owner = ownerId ?? defaultOwnerOf(actor);
    if (!isUuid(owner)) return undefined;
    const found = sql`(with recursive steps as (
      select ${rootOf(actor)?.id ?? owner}::uuid as id, 0 as depth
      union all
      select child.id, depth + 1 from steps join folders child
        on coalesce(child.parent_id, child.owner_id) = steps.id and child.trashed_at is null and not child.deleted
          and child.name_key = (${sql.param(names.map(nameKeyOf))}::text[])[depth + 1]
    ) select id from steps where depth = ${names.length})`;
    const [folder] = await this.db
      .select()
      .from(folders)
      .where(and(eq(folders.id, found), eq(folders.ownerId, owner), folderAllows(actor, 'view')));
    if (!folder || rootOf(actor) || allowsTop(actor, 'view', owner)) return folder;
    // Otherwise a guest could test guesses at the names above what is shared.
    const [visible] = await this.pathsOf(actor, [folder.id]);
    return visible?.length === names.length ? folder : undefined;
  }

  /** Directly in `parentId`, or in the folder that the actor is confined to, or at the top of an owner. */
  list(
    actor: Actor,
    request: PageRequest & { parentId?: Optional<string>; ownerId?: Optional<string> },
  ): Listing<Folder> {
    const { ownerId } = request;
    const parentId = request.parentId ?? rootOf(actor)?.id;
    const keyset = new Keyset(byName, folders.id, false, request);
    if ([parentId, ownerId].some((id) => id != null && !isUuid(id))) return emptyListing(keyset);
    const where = and(
      folderAllows(system, 'view'),
      parentId == null ? allowsTopOf(actor, 'view', folders.ownerId) : allowedIn(actor, 'view', parentId),
      eq(folderContainer, parentId ?? ownerId ?? actor.id),
      parentId == null ? sql`${folders.parentId} is null` : sql`${folders.parentId} is not null`,
      ownerId == null ? undefined : eq(folders.ownerId, ownerId),
    );
    return {
      count: () => this.db.$count(folders, where),
      page: async () =>
        keyset.toPage(
          await this.db
            .select()
            .from(folders)
            .where(and(where, keyset.where))
            .orderBy(...keyset.orderBy)
            .limit(keyset.limit),
        ),
    };
  }

  /** For each folder: those above it from the top down, and then itself, as far as the actor may see. */
  async pathsOf(actor: Actor, ids: readonly string[]): Promise<Folder[][]> {
    const paths = new Map<string, Folder[]>(ids.map((id) => [id, []]));
    if (ids.length === 0) return [];
    const rows = await this.db
      .select({ start: sql<string>`line.start`, folder: folders })
      .from(folders)
      .innerJoin(sql`${lineage([...paths.keys()])} as line`, sql`line.id = ${folders.id}`)
      .where(folderAllows(actor, 'view', 'withTrash'))
      .orderBy(desc(sql`line.distance`));
    for (const { start, folder } of rows) paths.get(start)?.push(folder);
    return ids.map((id) => paths.get(id) ?? []);
  }
}

/** In the trash too. For use inside a transaction, where the shared lookups cannot go. */
export async function findFolders(
  db: Db,
  actor: AnyActor,
  action: Action,
  ids: readonly string[],
): Promise<Permitted<Folder>> {
  const valid = ids.filter(isUuid);
  const isAllowed = sql<boolean>`${action === 'view' ? sql`true` : folderAllows(actor, action, 'withTrash')}`;
  const rows =
    valid.length === 0
      ? []
      : await db
          .select({ ...getTableColumns(folders), isAllowed })
          .from(folders)
          .where(and(isAnyOf(folders.id, valid), folderAllows(actor, 'view', 'withTrash')));
  return new Permitted<Folder>('folder', action, new Map(rows.map((folder) => [folder.id, folder])));
}
