import { and, eq, lt, sql } from 'drizzle-orm';
import { type Db, isAnyOf } from '../db/database.js';
import { blobs as ledger } from '../db/tables/blobs.js';
import type { Blobs } from './blobs.js';
import { requireSamePair } from './identity.js';

const pageSize = 1000;

/**
 * Removes bytes without a row, which a crash can leave, if they were written before `before`. That spares
 * other servers' uploads in flight; should it take one all the same, that upload fails and nothing is lost.
 */
export async function sweepStore(
  db: Db,
  blobs: Blobs,
  before: Date,
  stopping?: AbortSignal,
): Promise<number> {
  await blobs.removeReleased();
  let removed = 0;
  let page: string[] = [];
  const judge = async (): Promise<void> => {
    const known = await db
      .select({ key: ledger.key })
      .from(ledger)
      .where(and(isAnyOf(ledger.key, page), eq(ledger.state, 'live')));
    const live = new Set(known.map((row) => row.key));
    const suspects = page.filter((key) => !live.has(key));
    page = [];
    if (suspects.length === 0) return;
    await requireSamePair(blobs.store, db);
    removed += await blobs.removeOrphans(suspects);
  };
  for await (const { key, modifiedAt } of blobs.store.list()) {
    if (stopping?.aborted) return removed;
    if (modifiedAt <= before && !blobs.isInFlight(key)) page.push(key);
    if (page.length === pageSize) await judge();
  }
  await judge();
  await blobs.store.dropUnfinished?.(before);
  // By now no upload can still be waiting to commit one of these keys.
  await db
    .delete(ledger)
    .where(and(eq(ledger.state, 'orphaned'), lt(ledger.changedAt, sql`now() - interval '7 days'`)));
  return removed;
}
