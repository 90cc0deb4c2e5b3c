import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Exchange } from './exchange.js';

/** How long the rest of a refused body is read and dropped, so that its sender gets to read the refusal. */
const lingerTime = 5 * 60_000;

/** Drops a connection whose client has fallen silent. A slow client may take as long as it needs. */
export function dropWhenSilent({ req, res }: Exchange, idleTimeout: number): void {
  res.setTimeout(idleTimeout, () => {
    const clientOwesBytes = !req.complete && req.readableLength === 0;
    if (clientOwesBytes || res.writableLength > 0) req.socket.destroy();
    // Otherwise the silence is our own.
    else req.socket.setTimeout(idleTimeout);
  });
}

/**
 * Closing a socket that still has bytes coming resets it, and the client loses the answer. Node does that
 * to a client that sent `Connection: close`, so the close is put off until the body has ended.
 */
export function lingerAfterEarlyAnswer({ req, res }: Exchange): void {
  res.prependOnceListener('finish', () => {
    if (req.complete) return;
    const { socket } = req;
    const { destroySoon } = socket;
    let closeAsked = false;
    socket.destroySoon = () => {
      closeAsked = true;
    };
    const timer = setTimeout(() => socket.destroy(), lingerTime).unref();
    const stop = (): void => {
      clearTimeout(timer);
      socket.off('close', stop);
      socket.destroySoon = destroySoon;
      if (closeAsked) socket.destroySoon();
    };
    socket.once('close', stop);
    req.once('end', stop).resume();
  });
}

const maxPipelined = 100;
const pipelined = new WeakMap<Socket, Set<ServerResponse>>();

/**
 * Holds a pipelined request until those before it are answered, and tells whether its client is still
 * there. Node never closes a response that is waiting in line, so whatever that had opened would stay open.
 */
export function waitForTurn({ req: { socket }, res }: Exchange): boolean | Promise<boolean> {
  if (res.socket !== null) return true;
  if (res.closed) return false;
  const line = pipelined.get(socket) ?? startLine(socket);
  if (line.add(res).size > maxPipelined) socket.destroy();
  return new Promise((resolve) => {
    res.once('close', () => resolve(false));
    res.once('socket', () => resolve(line.delete(res)));
  });
}

function startLine(socket: Socket): Set<ServerResponse> {
  const line = new Set<ServerResponse>();
  pipelined.set(socket, line);
  const closeAll = (): void => {
    pipelined.delete(socket);
    for (const res of line) res.emit('close');
  };
  if (socket.closed) setImmediate(closeAll);
  else socket.once('close', closeAll);
  return line;
}
