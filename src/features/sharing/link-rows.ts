import { and, eq, getTableColumns, gt, type SQL, sql } from 'drizzle-orm';
import type { Db } from '../../db/database.js';
import { tokens } from '../auth/tables.js';
import { makerIsActive, tokenMaker } from '../auth/token-maker.js';
import { itemAllows } from '../items/access.js';
import { users } from '../users/tables.js';
import { type LinkRow, links } from './tables.js';

export interface Link extends LinkRow {
  makerId: string;
  createdAt: Date;
  expiresAt: Date;
  /** Its item is outside the trash, and its maker may still share that. */
  isShareable: boolean;
}

/** Those that have not expired. */
export function selectLinks(db: Db, where: SQL | undefined) {
  return db
    .select({
      ...getTableColumns(links),
      makerId: tokens.userId,
      createdAt: tokens.createdAt,
      expiresAt: tokens.expiresAt,
      isShareable: sql<boolean>`${makerIsActive} and ${itemAllows(tokenMaker, 'manage', sql`links.item_id`)}`,
    })
    .from(links)
    .innerJoin(tokens, eq(tokens.id, links.id))
    .innerJoin(users, eq(users.id, tokens.userId))
    .where(and(where, gt(tokens.expiresAt, sql`now()`)));
}
