import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../support/backend.js';

const manual = readFileSync(new URL('../../docs/clients.md', import.meta.url), 'utf8');

/** The code blocks under a heading of docs/clients.md, pointed at the server. */
export function recipes(heading: string, server: { url: string }): string[] {
  const section = manual.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  if (!section) throw new Error(`docs/clients.md has no section "${heading}".`);
  return [...section.matchAll(/^```\w+\n(.*?)^```$/gms)].map(([, code]) =>
    code.replaceAll('http://localhost:4000', server.url),
  );
}

/** A reader's project: these files, with the libraries installed. */
export async function createProject(files: Record<string, string | Uint8Array>) {
  const folder = await scratchFolder();
  const libraries = fileURLToPath(new URL('../../node_modules', import.meta.url));
  await symlink(libraries, join(folder, 'node_modules'), 'junction');
  const write = (name: string, content: string | Uint8Array) => writeFile(join(folder, name), content);
  await write('package.json', '{ "type": "module" }');
  for (const [name, content] of Object.entries(files)) await write(name, content);

  /** Runs a shell script there, to the first command that fails. */
  const shell = (script: string, variables: Record<string, string> = {}) =>
    new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
      // Offline, npx fails on a missing command rather than fetch one.
      const env = { PATH: process.env.PATH, HOME: folder, npm_config_offline: 'true', ...variables };
      execFile('sh', ['-ec', script], { cwd: folder, env }, (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      );
    });

  return { folder, write, shell, load: (name: string) => import(join(folder, name)) };
}
