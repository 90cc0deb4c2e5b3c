import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { timeRequests } from '../rig/connection.js';
import { contentOf, GiB, KiB } from '../rig/content.js';
import { untilQuiet } from '../rig/processor.js';
import { printComparison, takeTurns } from '../rig/report.js';
import { type Call, downloadCall, uploadCall } from '../rig/requests.js';
import {
  callOnce,
  hasNginx,
  holdallAnd,
  names,
  otherCheckoutNames,
  type Server,
  settleDisk,
  withServers,
} from '../rig/servers.js';

/** Gives a server a file, and returns its URL. */
export async function offer(server: Server, size: number, number = 0): Promise<string> {
  if (server.token)
    return (await callOnce(server, uploadCall(server, size, 'downloadUrl'))).downloadUrl ?? '';
  const name = `${size}-${number}.bin`;
  await writeFile(join(server.folder, name), contentOf(size));
  return `http://127.0.0.1:${server.port}/${name}`;
}

/** Each call downloads the next of `files` files. */
async function downloadsInTurn(server: Server, size: number, files: number): Promise<Call<void>> {
  const calls: Call<void>[] = [];
  while (calls.length < files) calls.push(downloadCall(await offer(server, size, calls.length), size));
  if (server.token) await untilQuiet(server);
  let made = 0;
  return async (connection) => calls[made++ % files]?.(connection);
}

export function downloads(): Promise<void> {
  const kinds = holdallAnd('static');
  return withServers(hasNginx ? [...kinds, 'nginx'] : kinds, async (servers) => {
    async function compare(
      title: string,
      size: number,
      files: number,
      total: number,
      atOnce: number,
    ): Promise<void> {
      const offering = [];
      for (const server of servers)
        offering.push({ ...server, call: await downloadsInTurn(server, size, files) });
      settleDisk();
      const results = await takeTurns(offering, async ({ port, call }) => {
        const seconds = await timeRequests(port, total, atOnce, call);
        return total === 1 ? seconds : total / seconds;
      });
      printComparison(title, results, [names.static, names.nginx, ...otherCheckoutNames]);
    }
    await compare('1 GiB download, seconds', GiB, 1, 1, 1);
    await compare('16 KiB downloads of one file, 32 at once, a second', 16 * KiB, 1, 3000, 32);
    // Downloads of one file share a row of their lookup, and these do not.
    await compare('16 KiB downloads of 200 files, 32 at once, a second', 16 * KiB, 200, 3000, 32);
  });
}
