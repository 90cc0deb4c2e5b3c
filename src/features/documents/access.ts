import { type SQL, sql } from 'drizzle-orm';
import { type Action, type Actor, type AnyActor, system } from '../../access/actor.js';
import {
  type ActorSql,
  allows,
  allowsAmongMany,
  allowsTopOf,
  type ItemColumns,
  levelOf,
  type Reach,
} from '../../access/rule.js';
import { allowedIn } from '../folders/access.js';
import { documents } from './tables.js';

// Written out, since Drizzle leaves the table's name off a column in the list of a plain select.
const column = (name: string) => sql.raw(`documents.${name}`);
// `nullif` changes no value, but hides the foreign key. From that the planner would conclude, where there is at most
// one folder, that every document is in the trash, and would sort them all for a page rather than walk an index.
const ofFolder = sql.raw('from folders above where above.id = nullif(documents.folder_id, documents.id)');

export const documentFacts: ItemColumns = {
  id: sql`coalesce(${column('series_id')}, ${column('id')})`,
  folderId: column('folder_id'),
  ownerId: column('owner_id'),
  exists: sql`not exists (select ${ofFolder} and above.deleted)`,
  outsideTrash: sql`${column('trashed_at')} is null and not exists (select ${ofFolder} and above.hidden_at is not null)`,
  trashedBy: sql`coalesce(${column('trashed_by')}, (select above.hidden_by ${ofFolder}))`,
  isLatest: column('is_latest'),
  ticketId: column('ticket_id'),
};

/** The rule of access on a row of `documents`. Every query of them takes it, in one of the forms here. */
export function documentAllows(actor: AnyActor | ActorSql, action: Action, reach?: Reach): SQL {
  return allows(actor, action, documentFacts, reach);
}

/** What lists and counts show: the latest version of all that the actor may see outside the trash. */
export function isListed(actor: AnyActor): SQL {
  return sql`${documents.isLatest} and ${allowsAmongMany(actor, 'view', documentFacts)}`;
}

/** `isListed`, without what is only shared with the actor. */
export function isListedUnshared(actor: Actor): SQL {
  return sql`${isListed(system)} and ${allowsTopOf(actor, 'view', documents.ownerId)}`;
}

/** `isListed`, for a query that keeps to what is beneath one folder. Nothing, if the actor may not see that. */
export function isListedBeneath(actor: Actor, folderId: string): SQL {
  return sql`${isListed(system)} and ${allowedIn(actor, 'view', folderId)}`;
}

export function documentLevel(actor: Actor): SQL<number> {
  return levelOf(actor, documentFacts);
}
