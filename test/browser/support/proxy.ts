import { once } from 'node:events';
import { createServer, type IncomingMessage, request } from 'node:http';
import { onTestFinished } from 'vitest';
import { startServer } from '../../support/server.js';

/** A server behind a reverse proxy, under a path prefix. The proxy can be told to lose a reply. */
export async function startBehindProxy(prefix = '') {
  let toLose: ((req: IncomingMessage, reply: IncomingMessage) => boolean)[] = [];
  const proxy = createServer((req, res) => {
    if (!req.url.startsWith(prefix)) return res.writeHead(404).end();
    const { method, headers } = req;
    const onward = request(server.url + req.url.slice(prefix.length), { method, headers }, (reply) => {
      const loses = toLose.find((matches) => matches(req, reply));
      if (!loses) return reply.pipe(res.writeHead(reply.statusCode, reply.headers));
      toLose = toLose.filter((other) => other !== loses);
      reply.resume();
      res.writeHead(502, { 'content-type': 'text/html' }).end('<h1>Bad Gateway</h1>');
    });
    onward.on('error', () => res.destroy());
    req.on('error', () => onward.destroy()).pipe(onward);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());

  const front = { url: `http://127.0.0.1:${proxy.address().port}${prefix}` };
  const server = await startServer({ PUBLIC_URL: front.url });
  return {
    server,
    front,
    loseNextReply: (matches: (typeof toLose)[number]) => toLose.push(matches),
    /** How many of those replies have not come yet. */
    stillToLose: () => toLose.length,
  };
}
