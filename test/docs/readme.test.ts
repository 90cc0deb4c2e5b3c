import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/backend.js';
import { sha256 } from '../support/client.js';
import { useServer } from '../support/server.js';

const server = useServer();

test("the README's curl examples upload a PDF and fetch the same bytes, word for word", async () => {
  const readme = await readFile('README.md', 'utf8');
  const examples = [...readme.matchAll(/```sh\n(.*?)```/gs)]
    .map(([, script]) => script)
    .filter((script) => script.includes('curl'));
  const cwd = await scratchFolder();
  const pdf = Buffer.concat([Buffer.from('%PDF-1.4\n'), randomBytes(2 << 20)]);
  await writeFile(join(cwd, 'report.pdf'), pdf);

  const script = examples.join('\n').replaceAll('http://127.0.0.1:4000', server.url);
  const env = { PATH: process.env.PATH, TOKEN: server.admin.token };
  const { stdout } = await promisify(execFile)('bash', ['-ec', script], { cwd, env });

  expect(sha256(await readFile(join(cwd, 'copy.pdf')))).toBe(sha256(pdf));
  expect(stdout).not.toMatch(/"errors":\[\{/);
  const { nodes } = await server.admin.call('{ documents { nodes { name contentType sha256 } } }');
  const stored = { name: 'report.pdf', contentType: 'application/pdf', sha256: sha256(pdf) };
  expect(nodes).toEqual([stored, stored]);
});
