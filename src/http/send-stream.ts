import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

/** Sends `body`, and destroys it however that ends. */
export async function sendStream(res: ServerResponse, body: Readable): Promise<void> {
  // If the client has already left, Node 24's pipeline throws and leaves its source open.
  if (res.destroyed) body.destroy();
  else await pipeline(body, res);
}
