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
