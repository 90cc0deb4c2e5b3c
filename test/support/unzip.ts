import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';

/** A zip's entries in order, each checked against its CRC. */
export async function unzip(bytes: Buffer) {
  const zip = await promisify(yauzl.fromBuffer)(bytes, { strictFileNames: true, lazyEntries: true });
  const entries = await new Promise<yauzl.Entry[]>((resolve, reject) => {
    const found: yauzl.Entry[] = [];
    zip.on('entry', (entry) => {
      found.push(entry);
      zip.readEntry();
    });
    zip.on('end', () => resolve(found)).on('error', reject);
    zip.readEntry();
  });
  const files = [];
  for (const entry of entries) {
    const content = await buffer(await promisify(zip.openReadStream).call(zip, entry));
    if (crc32(content) !== entry.crc32) throw new Error(`${entry.fileName} has the wrong CRC`);
    files.push({ name: entry.fileName, content, entry });
  }
  return files;
}
