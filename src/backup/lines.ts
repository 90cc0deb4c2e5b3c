import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';

/** Writes a new private file, syncs it, and returns its SHA-256. */
export async function writeSynced(
  path: string,
  pieces: AsyncIterable<string> | Iterable<string>,
): Promise<string> {
  const hash = createHash('sha256');
  const file = await open(path, 'wx', 0o600);
  try {
    for await (const piece of pieces) {
      hash.update(piece);
      await file.writeFile(piece);
    }
    await file.sync();
  } finally {
    await file.close();
  }
  return hash.digest('hex');
}

export function asLines(values: unknown[]): string {
  return values.map((value) => `${JSON.stringify(value)}\n`).join('');
}

/** Not readline, which in newer Nodes also breaks a line at U+2028, and JSON leaves that as it is. */
export async function* readLines(path: string, hash?: Hash): AsyncGenerator<string> {
  const stream: AsyncIterable<string> = createReadStream(path, 'utf8');
  let rest = '';
  for await (const text of stream) {
    hash?.update(text);
    const lines = (rest + text).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
  if (rest) yield rest;
}
