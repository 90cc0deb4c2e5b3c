import { open } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { MiB } from '../../common/bytes.js';

// TypeScript declares it only together with a browser's globals.
declare const WebAssembly: { compile(bytes: Uint8Array): Promise<object> };

/**
 * Once glibc has freed a block of up to 32 MiB, it lets each thread keep twice that much free memory for good.
 * PGlite would read its 9 MiB of code into such a block. A larger one costs nothing where it is not written.
 */
const blockSize = 40 * MiB;

export async function compileEngine(): Promise<object> {
  const block = Buffer.allocUnsafeSlow(blockSize);
  const file = await open(createRequire(import.meta.url).resolve('@electric-sql/pglite/pglite.wasm'));
  try {
    let length = 0;
    for (;;) {
      const { bytesRead } = await file.read(block, length, blockSize - length);
      if (bytesRead === 0) return await WebAssembly.compile(block.subarray(0, length));
      length += bytesRead;
    }
  } finally {
    await file.close();
  }
}
