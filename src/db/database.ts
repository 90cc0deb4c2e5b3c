import { type Column, type SQL, sql } from 'drizzle-orm';
import type { PgDatabase } from 'drizzle-orm/pg-core';
import { drizzle, type PostgresJsQueryResultHKT } from 'drizzle-orm/postgres-js';
import postgres from 'postgres';
import { OperatorError, rootMessage } from '../common/errors.js';
import type { Logger } from '../common/logger.js';
import { migrate } from './migrate.js';

/** The database, or a transaction on it. Inside a transaction never use the outer one: it may wait for ever. */
export type Db = PgDatabase<PostgresJsQueryResultHKT>;

export interface Database {
  db: Db;
  /** An embedded database admits one process, so nobody else is at work in the store or in staging. */
  embedded: boolean;
  close(): Promise<void>;
}

export interface DatabaseSettings {
  url: string | undefined;
  poolSize: number;
  prepare: boolean;
}

/** Connects, or starts the embedded database, and brings the tables up to date. */
export async function openDatabase(
  settings: DatabaseSettings,
  dataDir: string,
  log: Logger,
): Promise<Database> {
  const { client, close } = settings.url
    ? await connect(settings.url, settings, log)
    : await (await import('./embedded/open.js')).openEmbedded(dataDir, log);
  // Parameters stay out of the log: they can be credentials.
  const logger = log.isLevelEnabled('debug') && {
    logQuery: (text: string) => log.debug({ sql: text }, 'query'),
  };
  const db = drizzle(client, { logger });
  try {
    await migrate(db);
  } catch (error) {
    await close();
    throw error;
  }
  return { db, embedded: !settings.url, close };
}

export interface Connection {
  client: postgres.Sql;
  close(): Promise<void>;
}

async function connect(
  url: string,
  { poolSize, prepare }: DatabaseSettings,
  log: Logger,
): Promise<Connection> {
  let client: postgres.Sql | undefined;
  try {
    const pool = postgres(url, {
      max: poolSize,
      prepare,
      // A pooler too old for prepared statements also loses the answers to pipelined ones.
      ...(!prepare && { max_pipeline: 1 }),
      connect_timeout: 5,
      queue_timeout: 15,
      backoff: (attempts) => Math.min(0.05 * attempts, 0.5),
      onnotice: false,
      connection: { application_name: 'holdall' },
    });
    client = pool;
    const [server] = await pool<{ version: number; encoding: string; durable: boolean }[]>`
      select current_setting('server_version_num')::int as version, current_setting('server_encoding') as encoding,
        current_setting('fsync') = 'on' and current_setting('synchronous_commit') <> 'off' as durable`;
    if (!server || server.version < 150000) throw new Error('Holdall needs PostgreSQL 15 or later');
    if (!['UTF8', 'SQL_ASCII'].includes(server.encoding)) {
      throw new Error(`its encoding is ${server.encoding}, and Holdall needs UTF8`);
    }
    if (!server.durable) {
      log.warn('PostgreSQL has fsync or synchronous_commit off, so a crash can lose acknowledged changes');
    }
    return { client: pool, close: () => pool.end({ timeout: 5 }) };
  } catch (error) {
    await client?.end({ timeout: 0 });
    throw new OperatorError(`Cannot use the database at DATABASE_URL: ${rootMessage(error)}`);
  }
}

/** `column` is among `values`, as one parameter: the statement is the same however many there are. */
export function isAnyOf(column: Column, values: readonly string[]): SQL {
  return sql`${column} = any(${sql.param(values)})`;
}
