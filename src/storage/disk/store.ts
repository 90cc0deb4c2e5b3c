import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, open, opendir, readdir, readFile, rename, stat, unlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { tryEach } from '../../common/async.js';
import { shared } from '../../common/batcher.js';
import { KiB } from '../../common/bytes.js';
import { ignoreMissing } from '../../common/errors/system-errors.js';
import { makeFolder, syncFile, syncFolder } from '../../common/fsync.js';
import {
  type BlobSource,
  type BlobStore,
  type ByteRange,
  type ClaimSpace,
  isBlobKey,
  type Marker,
} from '../blob-store.js';
import { SmallFileReader } from './reader.js';
import { SmallFileWriter } from './writer.js';

const subfolders = Array.from({ length: 256 }, (_, index) => index.toString(16).padStart(2, '0'));
const drafts = 'drafts';
const markerDraft = '.marker';
const markerDraftLifetime = 3_600_000;
const readSize = 512 * KiB;

/** Keeps each blob as a file, in a subfolder named by the first two digits of its key. */
export class DiskStore implements BlobStore {
  readonly putsAtOnce = 32;
  private readonly reader = new SmallFileReader();
  private readonly writer = new SmallFileWriter();
  // Uploads that land in one folder at the same time share a sync.
  private readonly folderSyncs = new Map(
    subfolders.map((name) => [name, shared(() => syncFolder(join(this.root, name)))]),
  );

  private constructor(
    private readonly root: string,
    private readonly claimSpace?: ClaimSpace,
  ) {}

  /** `claimSpace` is for a store on another disk than staging, where each file takes room again. */
  static async open(root: string, claimSpace?: ClaimSpace): Promise<DiskStore> {
    await makeFolder(root);
    await Promise.all([...subfolders, drafts].map((name) => mkdir(join(root, name), { recursive: true })));
    await syncFolder(root);
    return new DiskStore(root, claimSpace);
  }

  async put(key: string, source: BlobSource): Promise<void> {
    const path = this.pathOf(key);
    const { bytes } = source;
    if (this.claimSpace) await this.claimSpace(source.size);
    if (bytes) return this.writer.write({ draft: join(this.root, drafts, key), path, bytes });
    if (source.saveTo) {
      await source.saveTo(path);
    } else {
      await pipeline(source.createReadStream(), createWriteStream(path, { flags: 'wx', mode: 0o600 }));
      await syncFile(path);
    }
    await this.folderSyncs.get(key.slice(0, 2))?.();
  }

  async open(key: string, range?: ByteRange) {
    const file = await open(this.pathOf(key)).catch(ignoreMissing);
    if (!file) return undefined;
    try {
      const { size } = await file.stat();
      const { start, end } = range ?? { start: 0, end: Math.max(size - 1, 0) };
      return { size, body: file.createReadStream({ start, end, highWaterMark: readSize }) };
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  readSmall(key: string, size: number): Promise<Buffer | undefined> {
    return this.reader.read(this.pathOf(key), size);
  }

  async delete(key: string): Promise<void> {
    await unlink(this.pathOf(key)).catch(ignoreMissing);
  }

  async *list() {
    for (const subfolder of subfolders) {
      for await (const { name } of await opendir(join(this.root, subfolder), { bufferSize: 256 })) {
        if (!isBlobKey(name) || !name.startsWith(subfolder)) continue;
        // One that cannot be looked at must not hide the rest. `verify` reports it, if it has a row.
        const stats = await stat(this.pathOf(name)).catch(() => undefined);
        if (stats) yield { key: name, modifiedAt: stats.mtime };
      }
    }
  }

  async dropUnfinished(before: Date): Promise<void> {
    await tryEach(await readdir(join(this.root, drafts)), async (name) => {
      const draft = join(this.root, drafts, name);
      const stats = await stat(draft).catch(ignoreMissing);
      if (!stats || stats.mtime > before || this.writer.isWriting(draft)) return;
      const oldMarker = name.endsWith(markerDraft) && stats.mtimeMs < Date.now() - markerDraftLifetime;
      if (isBlobKey(name) || oldMarker) await unlink(draft).catch(ignoreMissing);
    });
  }

  async readMarker(name: Marker): Promise<string | undefined> {
    return (await readFile(join(this.root, name), 'utf8').catch(ignoreMissing))?.trim();
  }

  async writeMarker(name: Marker, text: string): Promise<void> {
    const draft = join(this.root, drafts, `${randomUUID()}${markerDraft}`);
    try {
      await writeFile(draft, `${text}\n`, { flush: true });
      await rename(draft, join(this.root, name));
    } catch (error) {
      await unlink(draft).catch(() => {});
      throw error;
    }
    await syncFolder(this.root);
  }

  close(): void {
    this.writer.close();
  }

  pathOf(key: string): string {
    return join(this.root, key.slice(0, 2), key);
  }
}
