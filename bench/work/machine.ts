import { createHash } from 'node:crypto';
import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { contentOf, GiB, KiB } from '../rig/content.js';
import { figure, median, printTable } from '../rig/report.js';

function secondsFor(work: () => void): number {
  const times = [0, 1, 2].map(() => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  });
  return median(times);
}

/** What no server can beat here. */
export async function machine(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'holdall-bench-'));
  let count = 0;
  function writeSynced(size: number): void {
    const file = openSync(join(folder, String(count++)), 'w');
    for (const piece of contentOf(size)) writeSync(file, piece);
    fsyncSync(file);
    closeSync(file);
  }
  const hash = createHash('sha256');
  const hashing = secondsFor(() => [...contentOf(GiB)].map((piece) => hash.update(piece)));
  const small = secondsFor(() => Array.from({ length: 500 }, () => writeSynced(16 * KiB)));
  printTable(
    `The machine: ${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}`,
    ['Limit', 'Median'],
    [
      ['Write and sync 1 GiB', `${figure(secondsFor(() => writeSynced(GiB)))} s`],
      ['SHA-256 of 1 GiB', `${figure(hashing)} s`],
      ['Write and sync 16 KiB files, one at a time', `${figure(500 / small)} a second`],
    ],
  );
  rmSync(folder, { recursive: true });
}
