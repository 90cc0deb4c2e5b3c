import { type SQL, sql } from 'drizzle-orm';
import { viewersOf } from '../../access/rule.js';
import type { JsonObject } from '../../common/json.js';
import { type Db, uuidArray } from '../../db/database.js';
import type { Changer } from '../../event-log/author.js';
import type { EventType } from '../../event-log/event-types.js';
import { recordEvents, subject, toItsViewers } from '../../event-log/record.js';
import { documentSubjects } from '../documents/events.js';
import { folderDetails, folderSubjects } from '../folders/events.js';

type LifecycleEvent = 'ITEM_TRASHED' | 'ITEM_RESTORED' | 'ITEM_DELETED';

/** For `recordEvents`: folders and latest versions, by an array of the ids that grants name. */
export function itemSubjects(itemIds: readonly string[] | SQL): SQL {
  const ids = uuidArray(itemIds);
  const latest = sql`(documents.id = any(${ids}) or documents.series_id = any(${ids})) and is_latest`;
  return sql`${folderSubjects(sql`folders.id = any(${ids}) and not deleted`)} union all ${documentSubjects(latest)}`;
}

/** Before they move. */
export async function recordMove(
  tx: Db,
  actor: Changer,
  itemIds: string[],
  folderId: string | null,
): Promise<void> {
  if (itemIds.length === 0) return;
  const destination = sql`${folderId}::uuid`;
  const details = sql`jsonb_build_object('formerFolder', details -> 'folder', 'folder', ${folderDetails(destination)})`;
  await recordEvents(tx, actor, 'ITEM_MOVED', itemSubjects(itemIds), {
    ...toItsViewers,
    details,
    destination,
  });
  await noticeScopes(tx, actor, 'ITEM_MOVED', itemIds, viewersOf(subject));
}

/** Before they are trashed or deleted, and after they are restored. */
export async function recordDocumentEvents(
  tx: Db,
  actor: Changer,
  type: LifecycleEvent,
  which: string[] | SQL,
) {
  await recordEvents(tx, actor, type, documentSubjects(which), toItsViewers);
}

/** Likewise. Those who have only something beneath one of the folders get a notice about that. */
export async function recordFolderEvents(
  tx: Db,
  actor: Changer,
  type: LifecycleEvent,
  ids: string[],
): Promise<void> {
  if (ids.length === 0) return;
  await recordEvents(tx, actor, type, folderSubjects(ids), toItsViewers);

  const chosen = uuidArray(ids);
  const owners = sql`array(select distinct owner_id from folders where id = any(${chosen}))`;
  const shared = sql`array(select item_id from grants where owner_id = any(${owners}))`;
  const beneath = sql`select share.* from (${itemSubjects(shared)}) as share join folder_lineages using (folder_id)
    where ids && ${chosen} and share.outside_trash and share.id <> all(${chosen})`;
  // Whoever sees its folder hears of something further up.
  const ofFolder = viewersOf({ ...subject, id: subject.folderId });
  const audience = sql`array(select unnest(${viewersOf(subject)}) except select unnest(${ofFolder}))`;
  await recordEvents(tx, actor, type, beneath, { audience, isNotice: true });
  const admins = sql`array(select id from users where role = 'ADMIN')`;
  await noticeScopes(tx, actor, type, ids, sql`${viewersOf(subject)} || ${admins} || subject.owner_id`);
}

/** A token that is confined to a folder beneath these cannot see them, so it is told of its folder. `holders` is an array of users. */
export async function noticeScopes(
  tx: Db,
  actor: Changer,
  type: EventType,
  folderIds: string[] | SQL,
  holders: SQL,
): Promise<void> {
  const chosen = uuidArray(folderIds);
  const roots = sql`array(select scope_folder_id from tokens join folder_lineages on folder_id = scope_folder_id
    where scope_folder_id is not null and kind = 'api' and ids && ${chosen} and scope_folder_id <> all(${chosen}))`;
  const subjects = folderSubjects(sql`folders.id = any(${roots}) and hidden_at is null`);
  const audience = sql`array(select id from tokens where scope_folder_id = ${subject.id} and user_id = any(${holders}))`;
  await recordEvents(tx, actor, type, subjects, { audience, isNotice: true });
}

/** Tells those who have a user's items that these go with the user. */
export function recordLossOfShares(tx: Db, actor: Changer, ownerId: string): Promise<void> {
  const shared = itemSubjects(sql`array(select item_id from grants where owner_id = ${ownerId})`);
  return recordEvents(tx, actor, 'ITEM_DELETED', shared, { ...toItsViewers, isNotice: true });
}

/** The item's managers are told, and the users in `affected`, an array. */
export async function recordAccessChange(
  tx: Db,
  actor: Changer,
  itemIds: string[] | SQL,
  details: JsonObject,
  affected?: SQL,
): Promise<void> {
  // A grant shows nothing of an item in the trash, unless it is a manager's.
  const audience = sql`case when ${subject.outsideTrash} then ${affected ?? sql`null::uuid[]`} end`;
  await recordEvents(tx, actor, 'ACCESS_CHANGED', itemSubjects(itemIds), {
    details,
    audience,
    forManagers: true,
  });
  if (affected) await noticeScopes(tx, actor, 'ACCESS_CHANGED', itemIds, affected);
}
