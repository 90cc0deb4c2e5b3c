import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect } from 'vitest';
import type { Client } from './client.js';
import type { TestServer } from './server.js';

/** A PUT of a few MiB that stops halfway, once the server has begun to stage it, until `finish` is called. */
export async function halfUpload(server: TestServer, client: Client, bytes: Buffer, query = '') {
  const req = request(`${server.url}/upload/slow.bin${query}`, {
    method: 'PUT',
    headers: { ...client.headers, 'content-length': bytes.length },
    agent: false,
  });
  const answer = once(req, 'response').then(async ([res]) => ({
    status: res.statusCode,
    body: await json(res),
  }));
  answer.catch(() => {});
  const staged = (await server.stagedFiles()).length;
  req.write(bytes.subarray(0, bytes.length / 2));
  await expect.poll(() => server.stagedFiles()).toHaveLength(staged + 1);
  return {
    answer,
    finish() {
      req.end(bytes.subarray(bytes.length / 2));
      return answer;
    },
  };
}
