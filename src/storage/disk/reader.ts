import fs from 'node:fs';
import { errorCode } from '../../common/errors/system-errors.js';

/** Reads small files whole. Those who ask for one at the same time share a read, since a blob never changes. */
export class SmallFileReader {
  private readonly underWay = new Map<string, Promise<Buffer | undefined>>();

  /** Undefined if the file is missing or has another size. */
  read(path: string, size: number): Promise<Buffer | undefined> {
    const reading =
      this.underWay.get(path) ?? readWhole(path, size).finally(() => this.underWay.delete(path));
    this.underWay.set(path, reading);
    return reading;
  }
}

/** With a plain descriptor: for a small file, making a FileHandle costs more than the reading. */
function readWhole(path: string, size: number): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    fs.open(path, 'r', (error, descriptor) => {
      if (error) return errorCode(error) === 'ENOENT' ? resolve(undefined) : reject(error);
      // Asking for a byte too many shows the size without another call.
      fs.read(descriptor, Buffer.allocUnsafe(size + 1), 0, size + 1, 0, (error, bytesRead, buffer) => {
        fs.close(descriptor, () => {});
        if (error) reject(error);
        else resolve(bytesRead === size ? buffer.subarray(0, size) : undefined);
      });
    });
  });
}
