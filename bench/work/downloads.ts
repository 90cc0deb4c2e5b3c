import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { timeRequests } from '../rig/connection.js';
import { contentOf, GiB, KiB } from '../rig/content.js';
import { printComparison, takeTurns } from '../rig/report.js';
import { downloadCall, uploadCall } from '../rig/requests.js';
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
export async function offer(server: Server, size: number): Promise<string> {
  if (server.token)
    return (await callOnce(server, uploadCall(server, size, 'downloadUrl'))).downloadUrl ?? '';
  await writeFile(join(server.folder, `${size}.bin`), contentOf(size));
  return `http://127.0.0.1:${server.port}/${size}.bin`;
}

export function downloads(): Promise<void> {
  const kinds = holdallAnd('static');
  return withServers(hasNginx ? [...kinds, 'nginx'] : kinds, async (servers) => {
    async function compare(title: string, size: number, total: number, atOnce: number): Promise<void> {
      const urls = new Map<Server, string>();
      for (const server of servers) urls.set(server, await offer(server, size));
      settleDisk();
      const results = await takeTurns(servers, async (server) => {
        const seconds = await timeRequests(
          server.port,
          total,
          atOnce,
          downloadCall(urls.get(server) ?? '', size),
        );
        return total === 1 ? seconds : total / seconds;
      });
      printComparison(title, results, [names.static, names.nginx, ...otherCheckoutNames]);
    }
    await compare('1 GiB download, seconds', GiB, 1, 1);
    await compare('16 KiB downloads, 32 at once, a second', 16 * KiB, 3000, 32);
  });
}
