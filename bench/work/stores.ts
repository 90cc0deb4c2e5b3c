import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { get, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startPostgres } from '../../test/support/postgres.js';
import { spawnHoldall } from '../../test/support/process.js';
import { s3Settings, startS3 } from '../../test/support/s3.js';
import { GiB, KiB, MiB } from '../rig/content.js';
import { memoryDuring, settleMemory } from '../rig/memory.js';
import { figure, printTable } from '../rig/report.js';
import { downloadCall } from '../rig/requests.js';
import { callOnce, logInAsAdmin, type Server } from '../rig/servers.js';
import { offer } from './downloads.js';

const titles = {
  disk: '`disk`',
  database: '`database`',
  embedded: '`database`, embedded',
  s3: '`s3`',
};

async function roundTrip(server: Server, size: number): Promise<string> {
  const url = await offer(server, size);
  await callOnce(server, downloadCall(url, size));
  return url;
}

/** Downloads that are opened and never read must not keep an upload from going through. */
async function stallReaders(server: Server, url: string): Promise<void> {
  const readers = await Promise.all(
    Array.from({ length: 100 }, async (): Promise<IncomingMessage> => (await once(get(url), 'response'))[0]),
  );
  if (readers.some((reader) => reader.statusCode !== 200)) throw new Error('A download was refused');
  await sleep(10_000);
  await roundTrip(server, MiB);
  for (const reader of readers) reader.destroy();
}

/** Each rise is over the same idle figure, so what an earlier load left behind counts against the later ones. */
async function measure(server: Server): Promise<string[]> {
  await roundTrip(server, 16 * KiB);
  await settleMemory(server.pid);
  let url = '';
  const peaks = [
    await memoryDuring(server.pid, async () => {
      url = await roundTrip(server, 128 * MiB);
    }),
    await memoryDuring(server.pid, () => roundTrip(server, GiB)),
    await memoryDuring(server.pid, () => roundTrip(server, 4 * GiB)),
    await memoryDuring(server.pid, () => stallReaders(server, url)),
  ];
  const base = peaks[0]?.idle ?? 0;
  return [figure(base), ...peaks.map(({ idle, rise }) => `+${Math.round(idle + rise - base)}`)];
}

async function withHoldall<T>(store: string, use: (server: Server) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'holdall-bench-'));
  const postgres = store === 'embedded' ? undefined : await startPostgres();
  const s3 = store === 's3' ? await startS3() : undefined;
  const { child, exited, waitFor } = spawnHoldall(['serve'], {
    PORT: '0',
    HOLDALL_DATA_DIR: folder,
    HOLDALL_ADMIN_PASSWORD: 'benchmark',
    HOLDALL_STORAGE: store === 'disk' ? 'disk' : 'database',
    DATABASE_URL: postgres?.url ?? '',
    ...(s3 && s3Settings(s3.url)),
  });
  try {
    const [, port] = await waitFor(/:(\d+)","msg":"listening"/);
    const server = { name: store, port: Number(port), pid: child.pid ?? 0, folder };
    return await use({ ...server, token: await logInAsAdmin(server) });
  } finally {
    child.kill('SIGKILL');
    await exited;
    await Promise.all([postgres?.remove(), s3?.remove(), rm(folder, { recursive: true, force: true })]);
  }
}

export async function memoryOnStores(): Promise<void> {
  const rows: string[][] = [];
  for (const [store, title] of Object.entries(titles))
    rows.push([title, ...(await withHoldall(store, measure))]);
  printTable(
    'Resident memory, MiB: idle, and the peak over it',
    [
      'Store',
      'Idle',
      '128 MiB up and down',
      '1 GiB up and down',
      '4 GiB up and down',
      '100 stalled downloads',
    ],
    rows,
  );
}
