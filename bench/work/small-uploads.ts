import { timeRequests } from '../rig/connection.js';
import { KiB } from '../rig/content.js';
import { processorTime, untilQuiet } from '../rig/processor.js';
import { printComparison, takeTurns } from '../rig/report.js';
import { batchCall, type Call, keyedUploadCall, numbered, uploadCall } from '../rig/requests.js';
import {
  holdallAnd,
  names,
  otherCheckoutNames,
  type Server,
  settleDisk,
  withServers,
} from '../rig/servers.js';

const filesInRound = Number(process.env.BENCH_UPLOADS ?? 3000);
const size = 16 * KiB;

interface Load {
  title: string;
  files: number;
  atOnce: number;
  filesEach?: number;
  call(server: Server): Call<unknown>;
}

function single(atOnce: number, withKeys = false): Load {
  return {
    title: `${atOnce} at once${withKeys ? ', with keys' : ''}`,
    files: atOnce === 1 ? filesInRound / 5 : filesInRound,
    atOnce,
    call: (server) => (withKeys ? keyedUploadCall : uploadCall)(server, size),
  };
}

function inBatches(atOnce: number): Load {
  return {
    title: `batches of 100, ${atOnce} at once`,
    files: filesInRound,
    atOnce,
    filesEach: 100,
    call: (server) => batchCall(server, numbered(100), size),
  };
}

/**
 * Prints files a second and, on Linux, the processor time for each, which other work on the machine changes less.
 * The peers have neither keys nor batches, and take their turns under `ofPeers`.
 */
async function compareUnder(servers: Server[], load: Load, ofPeers = load): Promise<void> {
  const turns = await takeTurns(servers, async (server) => {
    const { files, atOnce, filesEach = 1, call } = server.token ? load : ofPeers;
    const requests = Math.ceil(files / filesEach);
    const before = processorTime(server);
    const seconds = await timeRequests(server.port, requests, atOnce, call(server));
    const microseconds = (processorTime(server) - before) * 1e6;
    if (server.token) await untilQuiet(server);
    settleDisk();
    return { rate: (requests * filesEach) / seconds, cost: microseconds / (requests * filesEach) };
  });
  const print = (unit: string, figure: 'rate' | 'cost') =>
    printComparison(
      `16 KiB uploads, ${load.title}${load === ofPeers ? '' : ` (peers: ${ofPeers.title})`}: ${unit}`,
      new Map([...turns].map(([name, results]) => [name, results.map((result) => result[figure])])),
      [names.minimal, ...otherCheckoutNames],
    );
  print('files a second', 'rate');
  if (process.platform === 'linux') print('processor time of server and database, µs a file', 'cost');
}

export function smallUploads(): Promise<void> {
  return withServers(holdallAnd('minimal'), async (servers) => {
    await compareUnder(servers, single(32));
    for (const atOnce of [4, 1]) await compareUnder(servers, inBatches(atOnce), single(32));
  });
}

/** The other peers, idempotency keys, and one upload at a time. */
export function moreSmallUploads(): Promise<void> {
  return withServers(holdallAnd('minimal', 'own', 'upstream', 'multer'), async (servers) => {
    const holdalls = servers.filter((server) => server.token);
    for (const atOnce of [32, 1]) {
      await compareUnder(servers, single(atOnce));
      await compareUnder(holdalls, single(atOnce, true));
    }
  });
}
