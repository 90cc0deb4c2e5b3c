import { timeRequests } from '../rig/connection.js';
import { GiB, KiB, MiB } from '../rig/content.js';
import { memoryDuring, settleMemory } from '../rig/memory.js';
import { figure, printTable } from '../rig/report.js';
import { downloadCall, uploadCall } from '../rig/requests.js';
import { callOnce, logInAsAdmin, type Server, withServers } from '../rig/servers.js';
import { offer } from './downloads.js';

const roundTrip = (size: number) => async (server: Server) =>
  callOnce(server, downloadCall(await offer(server, size), size));
const uploads = (count: number, size: number) => (server: Server) =>
  timeRequests(server.port, count, count, uploadCall(server, size));

const loads = {
  '1 GiB up and down': roundTrip(GiB),
  '4.5 GiB up and down': roundTrip(4.5 * GiB),
  '10 uploads of 50 MiB at once': uploads(10, 50 * MiB),
  '100 uploads of 50 MiB at once': uploads(100, 50 * MiB),
};

/** Each load gets a new process, since one that has grown does not shrink back. */
export async function memory(): Promise<void> {
  const rows: string[][] = [];
  for (const [title, load] of Object.entries(loads)) {
    await withServers(['embedded', 'postgres'], async (servers) => {
      for (const server of servers) {
        // Enough for every thread of the pool to have hashed a password, as in a server that is in use.
        for (let count = 0; count < 8; count++) await logInAsAdmin(server);
        await roundTrip(16 * KiB)(server);
      }
      await Promise.all(servers.map((server) => settleMemory(server.pid)));
      for (const server of servers) {
        const { idle, rise } = await memoryDuring(server.pid, () => load(server));
        rows.push([title, server.name, figure(idle), `+${Math.round(rise)}`]);
      }
    });
  }
  printTable('Resident memory, MiB', ['Load', 'Server', 'Idle', 'Peak over idle'], rows);
}
