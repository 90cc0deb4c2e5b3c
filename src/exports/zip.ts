import { PassThrough, type Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { deferred } from '../common/async.js';

export interface ZipEntry {
  name: string;
  size: number;
  modifiedAt: Date;
  /** Called when the entry's turn comes, so that only one is open at a time. */
  open(): Promise<Readable>;
}

/**
 * Entries are stored, not deflated: most large files are compressed already, and so the size is known at
 * the start. If an entry fails, the stream fails before the directory that would make it a zip.
 */
export async function writeZip(entries: ZipEntry[]): Promise<{ size: number; body: Readable }> {
  const zip = new ZipFile();
  const body = new PassThrough();
  const begun = deferred();
  let current: Readable | undefined;
  const fail = (error: Error): void => {
    begun.reject(error);
    body.destroy(error);
  };
  zip.on('error', fail);
  // Whoever reads the body later still finds its error.
  body.on('error', () => {}).once('close', () => current?.destroy());

  for (const { name, size, modifiedAt, open } of entries) {
    zip.addReadStreamLazy(name, { size, mtime: modifiedAt, mode: 0o100644, compress: false }, (provide) => {
      if (body.destroyed) return;
      open().then((source) => {
        if (body.destroyed) return void source.destroy();
        current = source.on('error', fail);
        provide(null, source);
        begun.resolve();
      }, fail);
    });
  }
  const size = deferred<number>();
  zip.end({ forceZip64Format: hasLargeDirectory(entries), comment: '' }, (total = -1) => size.resolve(total));
  zip.outputStream.pipe(body);
  if (entries.length > 0) await begun.promise;
  return { size: await size.promise, body };
}

/** For a directory of 64 KiB, yazl counts a Zip64 end record into the size, but writes it only if told to. */
function hasLargeDirectory(entries: ZipEntry[]): boolean {
  const largestRecord = 46 + 9 + 28;
  return entries.reduce((total, { name }) => total + largestRecord + Buffer.byteLength(name), 0) >= 0xffff;
}
