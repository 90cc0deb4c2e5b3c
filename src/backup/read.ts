import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { KiB } from '../common/bytes.js';
import { ignoreMissing } from '../common/errors/system-errors.js';
import { quote } from '../common/text.js';
import type { BlobSource } from '../storage/blob-store.js';
import { damagedBackup, type Layout, type Manifest, parse, readManifest } from './format.js';
import { forEachFile, inspect, type Report } from './inspect.js';
import { readLines } from './lines.js';
import type { Attachment, RecordType } from './record-type.js';
import type { BackedUpTable } from './table-declaration.js';

interface BackedUpFile extends Attachment {
  kind: RecordType;
  id: string;
}

/** A finished backup, in a format that this version reads. */
export class Backup {
  private readonly skipped: Set<string>;

  private constructor(
    private readonly layout: Layout,
    readonly manifest: Manifest,
    /** Those that its format has, in the order of restoring. */
    readonly types: BackedUpTable[],
  ) {
    this.skipped = new Set(manifest.skipped.map(({ kind, id }) => `${kind} ${id}`));
  }

  static async open(layout: Layout, known: BackedUpTable[]): Promise<Backup> {
    const manifest = await readManifest(layout);
    const types = known.filter((kind) => kind.since <= manifest.version);
    const lacking = types.find((kind) => !manifest.records[kind.name]);
    if (lacking) throw damagedBackup(layout.manifest, `it does not list ${lacking.name}`);
    const unknown = Object.keys(manifest.records).find((name) => !types.some((kind) => kind.name === name));
    if (unknown) throw damagedBackup(layout.manifest, `format ${manifest.version} has no ${quote(unknown)}`);
    return new Backup(layout, manifest, types);
  }

  /** Fails, at the end if not before, unless the records are those that were written. */
  async *records(kind: RecordType): AsyncGenerator<unknown> {
    const path = this.layout.recordsOf(kind);
    if (!existsSync(path)) throw damagedBackup(path, 'it is missing');
    const hash = createHash('sha256');
    let number = 0;
    for await (const line of readLines(path, hash)) {
      const record = parse(kind.schema, line, `${path}, line ${++number}`);
      if (!this.skipped.has(`${kind.name} ${kind.idOf(record)}`)) yield record;
    }
    if (hash.digest('hex') !== this.manifest.records[kind.name]?.sha256)
      throw damagedBackup(path, 'its SHA-256 is not the one in manifest.json');
  }

  /**
   * Checks every record and then every file, handing the sound ones to `use` until one is not.
   * Returns how many files there are, and how many are faulty.
   */
  async check(report: Report, use?: (file: BackedUpFile, source: BlobSource) => Promise<void>) {
    const totals = { files: 0, bytes: 0, faults: 0 };
    for await (const { size } of this.files()) {
      totals.files++;
      totals.bytes += size;
    }
    report.begin(totals.bytes);
    await forEachFile(this.files(), async (file) => {
      const path = this.layout.fileOf(file.sha256);
      const source: BlobSource = {
        size: file.size,
        createReadStream: (range) => createReadStream(path, { ...range, highWaterMark: readSize(file) }),
      };
      const open = async () => (await stat(path).catch(ignoreMissing)) && { body: source.createReadStream() };
      const fault = await inspect(open, file, (chunk) => report.advance(chunk.length));
      if (fault) {
        totals.faults++;
        await report.fault(file.label, fault);
      }
      if (totals.faults === 0) await use?.(file, source);
    });
    return totals;
  }

  private async *files(): AsyncGenerator<BackedUpFile> {
    for (const kind of this.types) {
      for await (const record of this.records(kind)) {
        const attachment = kind.attachmentOf?.(record);
        if (attachment) yield { ...attachment, kind, id: kind.idOf(record) };
      }
    }
  }
}

export function readSize({ size }: Attachment): number {
  return Math.min(size + 1, 512 * KiB);
}
