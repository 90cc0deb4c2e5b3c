import { type SQL, sql } from 'drizzle-orm';
import type { Db } from './database.js';

/**
 * Waits until no other transaction, on any server, holds the named lock, and holds it until this one
 * ends. Tied to the transaction, it also works behind a transaction pooler.
 */
export async function takeTurn(tx: Db, name: string): Promise<void> {
  await tx.execute(sql`select pg_advisory_xact_lock(${lockNumber(name)})`);
}

/** A condition: that nobody has, or waits for, the named turn. It never waits itself. */
export function isTurnFree(name: string): SQL {
  return sql`(select pg_try_advisory_xact_lock_shared(${lockNumber(name)}))`;
}

function lockNumber(name: string): SQL {
  return sql`hashtextextended(${`holdall:${name}`}, 0)`;
}
