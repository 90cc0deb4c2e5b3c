import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openStores } from '../app/stores.js';
import { requireUsers, whereDataIs } from '../app/tasks/task.js';
import { OperatorError } from '../common/errors/operator-error.js';
import { createLogger, type Logger } from '../common/logger.js';
import type { Config } from '../config/config.js';
import type { Stores } from '../storage/stores.js';

/** A person is told how a long upgrade goes. A script gets only the command's own output. */
export function commandLogger(): Promise<Logger> {
  return createLogger({ level: process.stdout.isTTY ? 'info' : 'warn', format: 'pretty' });
}

/** Opens the stores for a command that is not the server, and closes them after it. */
export async function withStores<T>(
  config: Config,
  use: (stores: Stores, log: Logger) => Promise<T>,
): Promise<T> {
  const log = await commandLogger();
  const stores = await openStores(config, log);
  try {
    return await use(stores, log);
  } finally {
    await stores.close();
  }
}

/** `withStores` for a command that would otherwise report success on an empty database. */
export async function withInstallation<T>(config: Config, use: (stores: Stores) => Promise<T>): Promise<T> {
  requireExistingData(config);
  return withStores(config, async (stores) => {
    await requireUsers(stores.db);
    return use(stores);
  });
}

/** Run in the wrong folder, a command would otherwise make an empty database there and report on that. */
export function requireExistingData(config: Config): void {
  if (config.database.url || existsSync(join(config.dataDir, 'database'))) return;
  throw new OperatorError(`There is no Holdall data in ${config.dataDir}. ${whereDataIs}`);
}
