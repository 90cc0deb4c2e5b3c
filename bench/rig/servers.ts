import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../test/support/ports.js';
import { startPostgres } from '../../test/support/postgres.js';
import { Connection } from './connection.js';
import { type Call, loginCall, queryCall } from './requests.js';

export interface Server {
  name: string;
  port: number;
  pid: number;
  folder: string;
  /** Only Holdall has one. */
  token?: string;
  /** The first process of its PostgreSQL, if it has one. */
  databasePid?: number;
  databaseUrl?: string | undefined;
  stop(): Promise<void>;
  /** Stops it for `work`, which is given the URL of its PostgreSQL if it has one. */
  whileStopped(work: (databaseUrl: string | undefined) => Promise<void>): Promise<void>;
}

export const names = {
  embedded: 'Holdall, embedded',
  postgres: 'Holdall, PostgreSQL',
  /** A second server on the database and the store of the first in the list. */
  replica: 'Holdall, a replica',
  otherEmbedded: 'Other checkout, embedded',
  otherPostgres: 'Other checkout, PostgreSQL',
  minimal: 'Yoga + graphql-upload-minimal',
  own: "Yoga's own parser",
  upstream: 'Yoga + graphql-upload',
  multer: 'Express + multer',
  static: 'express.static',
  nginx: 'nginx',
  rclone: 'rclone serve webdav',
};

export type Kind = keyof typeof names;

const otherCheckout = process.env.BENCH_CHECKOUT;

const holdalls: Partial<Record<Kind, { checkout: string | undefined; onPostgres: boolean }>> = {
  embedded: { checkout: '.', onPostgres: false },
  postgres: { checkout: '.', onPostgres: true },
  replica: { checkout: '.', onPostgres: false },
  otherEmbedded: { checkout: otherCheckout, onPostgres: false },
  otherPostgres: { checkout: otherCheckout, onPostgres: true },
};

export function requireOtherCheckout(): string {
  if (!otherCheckout) throw new Error('BENCH_CHECKOUT must name a built checkout');
  if (!existsSync(join(otherCheckout, 'dist/cli.js')))
    throw new Error(`BENCH_CHECKOUT must be a built checkout, and ${otherCheckout} has no dist/cli.js`);
  return otherCheckout;
}

/** Holdall on both databases, the same of the checkout that BENCH_CHECKOUT names, and `peers`. */
export function holdallAnd(...peers: Kind[]): Kind[] {
  if (!otherCheckout) return ['embedded', 'postgres', ...peers];
  requireOtherCheckout();
  return ['embedded', 'otherEmbedded', 'postgres', 'otherPostgres', ...peers];
}

export const otherCheckoutNames = [names.otherEmbedded, names.otherPostgres];

/** Both databases, unless BENCH_DATABASE names one. */
export const databases = (['embedded', 'postgres'] as const).filter(
  (kind) => (process.env.BENCH_DATABASE ?? kind) === kind,
);

export const hasNginx = spawnSync('nginx', ['-v']).status === 0;

export async function callOnce<T>(server: Server, call: Call<T>): Promise<T> {
  const connection = new Connection(server.port);
  return call(connection).finally(() => connection.close());
}

export async function logInAsAdmin(server: Server): Promise<string> {
  return (await callOnce(server, loginCall(server, 'admin', 'benchmark'))).login.token;
}

/** Starts servers on loopback, each with a folder of its own, and removes them all after `use`. */
export async function withServers<T>(kinds: Kind[], use: (servers: Server[]) => Promise<T>): Promise<T> {
  const root = mkdtempSync(join(tmpdir(), 'holdall-bench-'));
  chmodSync(root, 0o755);
  const children: ChildProcess[] = [];
  const clusters: { remove(): Promise<void> }[] = [];

  async function start(kind: Kind, original: Server | undefined): Promise<Server> {
    const folder = join(root, `${kind}-${children.length}`);
    mkdirSync(folder);
    const postgres = holdalls[kind]?.onPostgres ? await startPostgres() : undefined;
    if (postgres) clusters.push(postgres);
    const port = await freePort();
    const settings = {
      PORT: String(port),
      HOLDALL_DATA_DIR: original?.folder ?? folder,
      HOLDALL_ADMIN_PASSWORD: 'benchmark',
      DATABASE_URL: original?.databaseUrl ?? postgres?.url,
    };
    const [program = '', ...args] = commandFor(kind, folder, port);
    const launch = async () => {
      const child = spawn(program, args, {
        cwd: root,
        env: { PATH: process.env.PATH, NODE_ENV: 'production', ...settings },
        stdio: ['ignore', openSync(`${folder}.log`, 'a'), 'inherit'],
      });
      children.push(child);
      await listening(port);
      return child;
    };
    let child = await launch();
    const server: Server = {
      name: names[kind],
      port,
      folder,
      pid: child.pid ?? 0,
      databaseUrl: settings.DATABASE_URL,
      async stop() {
        if (child.kill()) await once(child, 'exit');
      },
      async whileStopped(work) {
        await this.stop();
        await work(postgres?.url);
        child = await launch();
        this.pid = child.pid ?? 0;
      },
    };
    if (!holdalls[kind]) return server;
    const pidFile = postgres && readFileSync(join(postgres.dataFolder, 'postmaster.pid'), 'utf8');
    const token = await logInAsAdmin(server);
    return { ...server, token, ...(pidFile && { databasePid: Number.parseInt(pidFile, 10) }) };
  }

  try {
    const servers: Server[] = [];
    for (const kind of kinds) servers.push(await start(kind, kind === 'replica' ? servers[0] : undefined));
    return await use(servers);
  } finally {
    await Promise.all(children.map((child) => child.kill() && once(child, 'exit')));
    for (const cluster of clusters) await cluster.remove();
    rmSync(root, { recursive: true, force: true });
  }
}

/** Removes what uploads left with a server, and lets the disk catch up, so that no turn pays for the one before. */
export async function clear(server: Server): Promise<void> {
  if (!server.token) for (const name of readdirSync(server.folder)) rmSync(join(server.folder, name));
  while (server.token) {
    const list = queryCall<{ documents: { nodes: { id: string }[] } }>(
      server,
      '{ documents(first: 200) { nodes { id } } }',
    );
    const ids = (await callOnce(server, list)).documents.nodes.map((document) => document.id);
    if (ids.length === 0) break;
    await callOnce(
      server,
      queryCall(server, 'mutation ($ids: [ID!]!) { deleteDocuments(ids: $ids) { deletedIds } }', { ids }),
    );
  }
  settleDisk();
}

export function settleDisk(): void {
  execFileSync('sync');
}

/** Both databases notice growth by themselves: autovacuum looks once a minute, the embedded upkeep more often. */
export async function settleDatabases(): Promise<void> {
  settleDisk();
  await sleep(65_000);
}

function commandFor(kind: Kind, folder: string, port: number): string[] {
  const peer = (file: string, ...args: string[]) => [
    process.execPath,
    '--import',
    import.meta.resolve('tsx'),
    resolve('bench/peers', file),
    ...args,
    folder,
    String(port),
  ];
  const checkout = holdalls[kind]?.checkout;
  if (checkout) return [process.execPath, resolve(checkout, 'dist/cli.js'), 'serve'];
  if (kind === 'multer' || kind === 'static') return peer('express.ts');
  if (kind === 'rclone')
    return ['rclone', 'serve', 'webdav', folder, '--quiet', '--config=', `--addr=127.0.0.1:${port}`];
  if (kind !== 'nginx') return peer('yoga.ts', kind);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${folder}.tmp;`,
  );
  writeFileSync(
    `${folder}.conf`,
    `daemon off; pid ${folder}.pid; events {}
     http { sendfile on; tcp_nopush on; access_log off; keepalive_requests 1000000; ${temporary.join(' ')}
       server { listen 127.0.0.1:${port}; root ${folder}; } }`,
  );
  return ['nginx', '-e', 'stderr', '-c', `${folder}.conf`];
}

async function listening(port: number): Promise<void> {
  for (let tries = 0; tries < 1200; tries++) {
    if (
      await fetch(`http://127.0.0.1:${port}/healthz`).then(
        (reply) => reply.text().then(() => true),
        () => false,
      )
    )
      return;
    await sleep(100);
  }
  throw new Error(`Nothing came to listen on port ${port}`);
}
