import { sql } from 'drizzle-orm';
import { v7 as newId } from 'uuid';
import type { Actor } from '../../access/actor.js';
import { msg } from '../../common/messages/message.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { bulkInsert } from '../../db/prepared.js';
import { copyItems, maxCopied } from '../items/copy.js';
import { isFolder } from '../items/selection.js';
import type { Quotas } from '../users/quota.js';
import { type Entry, placeIn } from './entries.js';
import { changedMeanwhile, DavError, requireNone } from './errors.js';
import type { Movable } from './relocation.js';
import { requireRoom } from './sidecars.js';
import { aliases, deadProperties, sidecars } from './tables.js';

const insertSidecars = bulkInsert(sidecars);

/** Copies a document or a whole folder into a collection, with the properties, aliases and sidecars in it. */
export async function copyInto(
  tx: Db,
  quotas: Quotas,
  actor: Actor,
  source: Entry,
  parent: Entry,
): Promise<Movable> {
  const place = placeIn(parent);
  const { items, problems } = await copyItems(
    { db: tx, quotas },
    actor,
    [source.id],
    place.folderId,
    async (tx, copyIds) => {
      const found = await tx
        .select()
        .from(sidecars)
        .where(isAnyOf(sidecars.folderId, [...copyIds.keys()]))
        .limit(maxCopied + 1);
      if (found.length > maxCopied)
        throw new DavError(403, msg('webdav.tooManySidecars', { most: maxCopied }));
      const size = found.reduce((total, sidecar) => total + sidecar.size, 0);
      await requireRoom(tx, { quotas, actor }, { ...place, name: source.name }, size);
      const allIds = new Map(copyIds);
      const copies = found.map((row) => {
        const id = newId();
        allIds.set(row.id, id);
        return { ...row, ...place, id, folderId: copyIds.get(row.folderId ?? '') ?? null };
      });
      await insertSidecars(tx, copies);
      await copyNamesAndProperties(tx, allIds);
    },
  );
  requireNone(problems);
  const [copy] = items;
  if (!copy) throw changedMeanwhile();
  return {
    ...place,
    kind: isFolder(copy) ? 'folder' : 'document',
    id: copy.id,
    itemId: copy.id,
    name: copy.name,
  };
}

async function copyNamesAndProperties(tx: Db, copyIds: Map<string, string>): Promise<void> {
  const pairs = sql`with pairs as (
    select coalesce((select series_id from documents where id = source), source) as source, copy
    from unnest(${sql.param([...copyIds.keys()])}::uuid[], ${sql.param([...copyIds.values()])}::uuid[]) as given (source, copy))`;
  await tx.execute(sql`${pairs} insert into ${deadProperties} (item_id, properties)
    select copy, properties from pairs join ${deadProperties} on item_id = source`);
  await tx.execute(sql`${pairs} insert into ${aliases} (item_id, container_id, segment)
    select item.copy, container.copy, segment from ${aliases}
    join pairs item on item.source = item_id join pairs container on container.source = container_id`);
}
