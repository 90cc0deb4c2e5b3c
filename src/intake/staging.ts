import { createHash, randomUUID } from 'node:crypto';
import { readdir, stat, unlink, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { tryEach } from '../common/async.js';
import { KiB, MiB } from '../common/bytes.js';
import { outOfSpace } from '../common/errors/request-errors.js';
import { ignoreMissing, isDiskFull } from '../common/errors/system-errors.js';
import { FreeSpace } from '../common/free-space.js';
import { type ChunkSource, feedStream, type TakeChunk } from './chunk-source.js';
import { SizeCheck } from './size-check.js';
import { sniff } from './sniff.js';
import { Spool, type SpoolHost } from './spool.js';
import { type ArrivedFile, type FileLabel, type SizeRule, StagedFile } from './staged-file.js';

const suffix = '.upload';
const memoryForSmallFiles = 16 * MiB;
const memoryForBatches = 8 * MiB;
/** Node would read 2 MiB from each fast client in one turn of the event loop, while every other request waits. */
const bytesPerTurn = 256 * KiB;

/** Takes files off the wire: counted, hashed and sniffed in the one pass that writes them. */
export class Staging {
  private readonly paths = new Set<string>();
  private readonly host: SpoolHost;
  private arriving = 0;

  /** The folder must exist. Several processes may share it. */
  constructor(
    readonly folder: string,
    minFreeSpace: number,
  ) {
    const space = new FreeSpace(folder, minFreeSpace);
    let spareMemory = memoryForSmallFiles;
    this.host = {
      newPath: () => {
        const path = join(folder, `${randomUUID()}${suffix}`);
        this.paths.add(path);
        return path;
      },
      forget: (path) => this.paths.delete(path),
      claimSpace: (bytes) => space.claim(bytes),
      batchSize: () => Math.max(160 * KiB, Math.min(MiB, memoryForBatches / this.arriving)),
      borrowMemory(bytes) {
        if (bytes > spareMemory) return false;
        spareMemory -= bytes;
        return true;
      },
      returnMemory(bytes) {
        spareMemory += bytes;
      },
    };
  }

  /**
   * Reads `source` to its end, and keeps it if any of `rules` does. The caller discards a `StagedFile` when done
   * with it. After a failure or an `OversizeFile` nothing is kept, and the rest of `source` flows away unread.
   */
  async stage(source: Readable | ChunkSource, label: FileLabel, ...rules: SizeRule[]): Promise<ArrivedFile> {
    const spool = new Spool(this.host);
    const hash = createHash('sha256');
    const check = new SizeCheck(rules);
    let discarding: Promise<void> | undefined;
    let turnEndsAt = bytesPerTurn;
    let staged: StagedFile | undefined;
    this.arriving++;
    try {
      const take: TakeChunk = (chunk) => {
        check.add(chunk.length);
        if (!check.needsHash) return 'stop';
        hash.update(chunk);
        if (!check.keepsBytes) discarding ??= spool.discard();
        const written = discarding ?? spool.write(chunk);
        if (check.size < turnEndsAt) return written;
        turnEndsAt = check.size + bytesPerTurn / this.arriving;
        return written ? written.then(() => nextTurn()) : nextTurn();
      };
      const whole = await ('feed' in source ? source.feed(take) : feedStream(source, take));
      if (!check.keepsBytes) return check.dropped(label.filename, whole ? hash.digest('hex') : undefined);
      await spool.finish();
      const { size } = check;
      const evidence = await sniff(spool.head, {
        size,
        createReadStream: (range) => spool.createReadStream(range),
      });
      staged = new StagedFile(label, size, hash.digest('hex'), evidence, spool);
      return staged;
    } catch (error) {
      throw isDiskFull(error) ? outOfSpace(error) : error;
    } finally {
      this.arriving--;
      if (!staged) await (discarding ?? spool.discard());
    }
  }

  /** Marks this process's files as in use, so that another's sweep passes over them. */
  async touch(): Promise<void> {
    const now = new Date();
    await tryEach(this.paths, (path) => utimes(path, now, now).catch(ignoreMissing));
  }

  /** Removes what a dead process left: files that are not ours, and were last touched before `before`. */
  async sweep(before: Date): Promise<number> {
    let removed = 0;
    await tryEach(await readdir(this.folder), async (name) => {
      const path = join(this.folder, name);
      if (!name.endsWith(suffix) || this.paths.has(path)) return;
      const stats = await stat(path).catch(ignoreMissing);
      if (!stats || stats.mtime > before) return;
      await unlink(path).catch(ignoreMissing);
      removed++;
    });
    return removed;
  }
}
