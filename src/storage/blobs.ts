import { pipeline, type Readable, Transform } from 'node:stream';
import { and, eq } from 'drizzle-orm';
import pLimit from 'p-limit';
import { allFinished, finishesWithin } from '../common/async.js';
import { shared } from '../common/batcher.js';
import { isOutage } from '../common/errors/database-errors.js';
import { RequestError, uploadLost } from '../common/errors/request-errors.js';
import { errorCode } from '../common/errors/system-errors.js';
import type { Logger } from '../common/logger.js';
import { msg } from '../common/messages/message.js';
import { type Db, isAnyOf } from '../db/database.js';
import { type BlobSource, type BlobStore, type ByteRange, lengthOf } from './blob-store.js';
import { keyMaker } from './keys.js';
import type { PairingMonitor } from './pairing-monitor.js';
import type { RemovalLock } from './removal-lock.js';
import { blobs } from './tables.js';

export interface StoredBlob {
  blobKey: string;
  size: number;
}

const defaultConcurrency = 8;

/** The store and the database's ledger of it, changed in the order that never leaves a row without its bytes. */
export class Blobs {
  private readonly inFlight = new Set<string>();
  private readonly newKey = keyMaker();

  constructor(
    private readonly db: Db,
    readonly store: BlobStore,
    readonly monitor: PairingMonitor,
    private readonly removalLock: RemovalLock,
    private readonly log: Logger,
  ) {}

  /**
   * Makes each item's bytes durable under a new key, then calls `commit` to write the rows. It calls
   * `keep` with the keys that it has committed; the others are removed unless a row turns out to have them.
   */
  async place<Item extends { source: BlobSource }, Result>(
    items: Item[],
    commit: (placed: (Item & { blobKey: string })[], keep: (key: string) => void) => Promise<Result>,
  ): Promise<Result> {
    await this.monitor.requireWritable();
    // Before as well as after, so that even a crash just after the commit finds the generation raised.
    this.monitor.noteChange();
    // The key comes last, so that none which an item brings along can be written over in the store.
    const placed = items.map((item) => ({ ...item, blobKey: this.newKey() }));
    const unclaimed = new Set(placed.map((item) => item.blobKey));
    for (const key of unclaimed) this.inFlight.add(key);
    try {
      await this.putAll(placed);
      try {
        return await commit(placed, (key) => unclaimed.delete(key));
      } catch (error) {
        // The commit may have happened. The sweep can tell, once the database is back.
        if (isOutage(error)) unclaimed.clear();
        throw isClaimedBySweep(error) ? uploadLost(error) : error;
      } finally {
        this.monitor.noteChange();
        if (unclaimed.size > 0) await this.removeOrphans([...unclaimed]).catch(this.leaveToSweep);
      }
    } finally {
      for (const item of placed) this.inFlight.delete(item.blobKey);
    }
  }

  /** The bytes of a row. Fails, before or during the stream, rather than deliver too few. */
  async read({ blobKey, size }: StoredBlob, range?: ByteRange): Promise<Readable> {
    const opened = await this.store.open(blobKey, range);
    if (opened?.size === size) {
      return pipeline(opened.body, expectLength(range ? lengthOf(range) : size), () => {});
    }
    opened?.body.destroy();
    const [entry] = await this.db.select().from(blobs).where(eq(blobs.key, blobKey));
    if (entry?.state !== 'live') throw new RequestError('NOT_FOUND', msg('file.deleted'));
    throw new RequestError('INTERNAL_SERVER_ERROR', msg('file.damaged'), {
      cause: new Error(`Blob ${blobKey} should have ${size} bytes, and has ${opened?.size ?? 'gone'}`),
    });
  }

  /** Call after deleting rows. Waits a moment for their bytes to go; a long job carries on behind. */
  async afterDelete(): Promise<void> {
    await finishesWithin(this.removeReleased().catch(this.leaveToSweep), 2000);
  }

  /** Runs `work` while no server removes the bytes of deleted rows. Callers take turns. */
  async withoutRemovals<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await this.removalLock.hold(work);
    } finally {
      await this.removeReleased().catch(this.leaveToSweep);
    }
  }

  /** Removes the bytes of deleted rows. */
  readonly removeReleased = shared(async () => {
    const pageSize = 500;
    let keys: string[];
    do {
      // Whoever holds off removals after this statement can no longer see these rows.
      const rows = await this.db
        .select()
        .from(blobs)
        .where(and(eq(blobs.state, 'released'), this.removalLock.isFree()))
        .limit(pageSize);
      keys = rows.map((row) => row.key);
      if (keys.length === 0) return;
      await this.monitor.check();
      const stuck = await this.deleteAll(keys);
      // As orphans they are the sweep's to try again, and hold up no later delete.
      if (stuck.length > 0)
        await this.db.update(blobs).set({ state: 'orphaned' }).where(isAnyOf(blobs.key, stuck));
      await this.db.delete(blobs).where(and(isAnyOf(blobs.key, keys), eq(blobs.state, 'released')));
    } while (keys.length === pageSize);
  });

  /** Removes those of the blobs that no row has. A commit that comes later for one of them fails. */
  async removeOrphans(keys: string[]): Promise<number> {
    await this.db
      .insert(blobs)
      .values([...keys].sort().map((key) => ({ key, state: 'orphaned' as const })))
      .onConflictDoNothing();
    const orphans = await this.db
      .select()
      .from(blobs)
      .where(and(isAnyOf(blobs.key, keys), eq(blobs.state, 'orphaned')));
    const stuck = await this.deleteAll(orphans.map((row) => row.key));
    return orphans.length - stuck.length;
  }

  /** Whether this process is between storing the blob and committing its row. */
  isInFlight(key: string): boolean {
    return this.inFlight.has(key);
  }

  private async putAll(placed: { blobKey: string; source: BlobSource }[]): Promise<void> {
    try {
      await eachLimited(
        placed,
        ({ blobKey, source }) => this.store.put(blobKey, source),
        this.store.putsAtOnce,
      );
    } catch (error) {
      await this.deleteAll(placed.map((item) => item.blobKey));
      // A staged file or a draft that is no longer there.
      throw errorCode(error) === 'ENOENT' ? uploadLost(error) : error;
    }
  }

  /** Returns the keys that could not be deleted. */
  private async deleteAll(keys: string[]): Promise<string[]> {
    const stuck: string[] = [];
    await eachLimited(keys, (key) =>
      this.store.delete(key).catch((err) => {
        this.log.warn({ err, key }, 'An unused file could not be removed, and is left for the next sweep');
        stuck.push(key);
      }),
    );
    return stuck;
  }

  readonly leaveToSweep = (err: unknown): void => {
    this.log.warn({ err }, 'Some unused bytes are left for the sweep');
  };
}

/** The ledger had the key already, which only the sweep can have entered. */
function isClaimedBySweep(error: unknown): boolean {
  for (let link = error; link instanceof Error; link = link.cause) {
    if ('constraint_name' in link) return link.constraint_name === 'blobs_pkey';
  }
  return false;
}

async function eachLimited<T>(
  items: T[],
  work: (item: T) => Promise<void>,
  concurrency = defaultConcurrency,
): Promise<void> {
  if (items.length <= concurrency) {
    await allFinished(items.map(work));
    return;
  }
  const limit = pLimit(concurrency);
  await allFinished(items.map((item) => limit(work, item)));
}

function expectLength(expected: number): Transform {
  let seen = 0;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      seen += chunk.length;
      done(null, chunk);
    },
    flush(done) {
      done(seen === expected ? null : new Error(`The store gave ${seen} of ${expected} bytes`));
    },
  });
}
