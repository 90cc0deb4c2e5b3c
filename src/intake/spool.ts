import { createReadStream } from 'node:fs';
import { copyFile, type FileHandle, link, open, rename, unlink, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { KiB, MiB } from '../common/bytes.js';
import { errorCode, ignoreMissing } from '../common/errors/system-errors.js';
import { syncFile } from '../common/fsync.js';
import { freeReadBuffers } from './read-buffers.js';
import { sniffLength } from './sniff.js';

/** What spools share: their server's staging folder, memory and disk. */
export interface SpoolHost {
  newPath(): string;
  forget(path: string): void;
  claimSpace(bytes: number): Promise<void>;
  /** How much one spool may gather before it writes. */
  batchSize(): number;
  /** Asks to hold a small file in memory. */
  borrowMemory(bytes: number): boolean;
  returnMemory(bytes: number): void;
}

const nothing = Buffer.alloc(0);
const smallFile = 128 * KiB;
const syncEvery = 32 * MiB;
const cannotLink = ['EXDEV', 'EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EMLINK'];

/** One file's bytes, between the wire and the store: in memory if they are few, else in a staging file. */
export class Spool {
  private gathered: Buffer[] = [];
  private gatheredSize = 0;
  private held: Buffer | undefined;
  private writtenHead = nothing;
  private path: string | undefined;
  private file: FileHandle | undefined;
  private unsynced = 0;
  private writing: Promise<void> = Promise.resolve();
  private syncing: Promise<void> = Promise.resolve();

  constructor(private readonly host: SpoolHost) {}

  /** Takes the chunk for good. Returns a promise when the caller must wait before it gives more. */
  write(chunk: Buffer): Promise<void> | undefined {
    this.gathered.push(chunk);
    this.gatheredSize += chunk.length;
    // The count matters when a client sends a few bytes at a time.
    if (this.gatheredSize < this.host.batchSize() && this.gathered.length < 1024) return undefined;
    // The next batch gathers while this one is written.
    const previous = this.writing;
    this.flush();
    return previous;
  }

  async finish(): Promise<void> {
    const size = this.gatheredSize;
    if (this.path === undefined && size <= smallFile && this.host.borrowMemory(size)) {
      this.held = Buffer.concat(this.gathered, size);
      this.gathered = [];
      return this.host.claimSpace(size);
    }
    this.flush();
    await this.writing;
    await this.syncing;
    // On the descriptor that wrote: one opened later might not be told of a failed write.
    await this.file?.sync();
    await this.closeFile();
  }

  /** Undefined unless they are held in memory. */
  get bytes(): Buffer | undefined {
    return this.held;
  }

  /** As much of its start as is sniffed, once it is finished. */
  get head(): Buffer {
    return this.held?.subarray(0, sniffLength) ?? this.writtenHead;
  }

  createReadStream(range?: { start: number; end: number }): Readable {
    if (this.held) {
      return Readable.from([range ? this.held.subarray(range.start, range.end + 1) : this.held], {
        objectMode: false,
      });
    }
    return createReadStream(this.stagedPath(), { ...range, highWaterMark: 256 * KiB });
  }

  /** A large file is linked, not copied, so its bytes are written once however often it is saved. */
  async saveTo(destination: string): Promise<void> {
    if (this.held) return this.writeHeldTo(destination, this.held);
    await link(this.stagedPath(), destination).catch((error) =>
      copyInstead(error, this.stagedPath(), destination),
    );
  }

  async discard(): Promise<void> {
    this.gathered = [];
    if (this.held) this.host.returnMemory(this.held.length);
    this.held = undefined;
    this.writtenHead = nothing;
    const { path } = this;
    this.path = undefined;
    if (path === undefined) return;
    try {
      await this.writing.catch(() => {});
      await this.closeFile();
    } finally {
      await this.remove(path);
    }
  }

  private flush(): void {
    const { gathered, gatheredSize } = this;
    this.gathered = [];
    this.gatheredSize = 0;
    const headSize = Math.min(this.writtenHead.length + gatheredSize, sniffLength);
    if (headSize > this.writtenHead.length)
      this.writtenHead = Buffer.concat([this.writtenHead, ...gathered], headSize);
    this.path ??= this.host.newPath();
    const { path } = this;
    this.writing = this.writing.then(() => this.append(path, gathered, gatheredSize));
    // A failure comes out of the next write, or of finish.
    this.writing.catch(() => {});
  }

  private async append(path: string, chunks: Buffer[], size: number): Promise<void> {
    await this.host.claimSpace(size);
    this.file ??= await open(path, 'wx', 0o600);
    const { bytesWritten } = size > 0 ? await this.file.writev(chunks) : { bytesWritten: 0 };
    // A write that meets a full disk is cut short without an error; the next one gets the error.
    if (bytesWritten < size) await this.file.writeFile(Buffer.concat(chunks).subarray(bytesWritten));
    freeReadBuffers(chunks);
    this.unsynced += size;
    if (this.unsynced < syncEvery) return;
    // Syncing as the bytes arrive leaves little for the last sync, which the client waits for.
    this.unsynced = 0;
    await this.syncing;
    this.syncing = this.file.datasync();
    this.syncing.catch(() => {});
  }

  private async writeHeldTo(destination: string, bytes: Buffer): Promise<void> {
    const path = this.host.newPath();
    try {
      await writeFile(path, bytes, { flag: 'wx', mode: 0o600, flush: true });
      await rename(path, destination);
      this.host.forget(path);
    } catch (error) {
      await copyInstead(error, path, destination).finally(() => this.remove(path));
    }
  }

  private async closeFile(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    await file?.close();
  }

  private async remove(path: string): Promise<void> {
    this.host.forget(path);
    await unlink(path).catch(ignoreMissing);
  }

  private stagedPath(): string {
    if (this.path === undefined) throw new Error('This upload was removed when its request ended');
    return this.path;
  }
}

async function copyInstead(error: unknown, source: string, destination: string): Promise<void> {
  if (!cannotLink.includes(errorCode(error) ?? '')) throw error;
  await copyFile(source, destination);
  await syncFile(destination);
}
