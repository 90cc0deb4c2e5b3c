import { setTimeout as sleep } from 'node:timers/promises';
import { Connection, timeRequests } from '../rig/connection.js';
import { GiB, KiB, MiB } from '../rig/content.js';
import { percentile, printComparison, takeTurns } from '../rig/report.js';
import { batchCall, queryCall, uploadCall } from '../rig/requests.js';
import { clear, type Kind, names, type Server, settleDisk, withServers } from '../rig/servers.js';

const graphqlServers: Kind[] = ['embedded', 'postgres', 'minimal', 'own', 'upstream'];

export function largeUpload(): Promise<void> {
  return withServers([...graphqlServers, 'multer'], async (servers) => {
    const results = await takeTurns(servers, (server) =>
      timeRequests(server.port, 1, 1, uploadCall(server, GiB)).finally(() => clear(server)),
    );
    printComparison('1 GiB upload, seconds', results, [names.minimal, names.own, names.multer]);
  });
}

async function smallUploadRate(server: Server, count = 3000): Promise<number> {
  return (
    count / (await timeRequests(server.port, count, 32, uploadCall(server, 16 * KiB)).finally(settleDisk))
  );
}

export function numbered(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `report-${index}.bin`);
}

export function smallUploads(): Promise<void> {
  return withServers([...graphqlServers, 'multer'], async (servers) => {
    const singles = await takeTurns(servers, smallUploadRate);
    printComparison('16 KiB uploads, 32 at once, a second', singles, [names.minimal]);

    const holdalls = servers.filter((server) => server.token);
    const batches = await takeTurns(holdalls, async (server) => {
      const requests = 20;
      return (
        (100 * requests) /
        (await timeRequests(server.port, requests, 1, batchCall(server, numbered(100), 64 * KiB)).finally(
          settleDisk,
        ))
      );
    });
    for (const { name } of holdalls) {
      const rates = new Map([
        ['100 files of 64 KiB a request', batches.get(name) ?? []],
        ['single uploads', singles.get(name) ?? []],
      ]);
      printComparison(`${name}: files a second, one batch at a time`, rates, ['single uploads']);
    }
  });
}

export function queryLatency(): Promise<void> {
  return withServers(graphqlServers, async (servers) => {
    const results = await takeTurns(servers, async (server) => {
      const ask = queryCall<{ viewer: { id: string } }>(server, '{ viewer { id } }');
      await timeRequests(server.port, 500, 1, ask);
      let uploading = true;
      const uploads = timeRequests(server.port, 4, 4, uploadCall(server, 512 * MiB)).finally(() => {
        uploading = false;
      });
      const connection = new Connection(server.port);
      const times: number[] = [];
      while (uploading) {
        const start = performance.now();
        if (!(await ask(connection)).viewer.id) throw new Error(`${server.name} gave no viewer`);
        times.push(performance.now() - start);
        await sleep(2);
      }
      connection.close();
      await uploads;
      await clear(server);
      return percentile(times, 0.99);
    });
    printComparison("A small query's p99 during four uploads of 512 MiB, ms", results, [
      names.minimal,
      names.own,
      names.upstream,
    ]);
  });
}
