import { join } from 'node:path';
import postgres from 'postgres';
import type { Logger } from '../../common/logger.js';
import type { Connection } from '../database.js';
import { Engine } from './engine.js';
import { initialiseIfMissing } from './initialise.js';
import { lockDataFolder } from './lock.js';
import { startUpkeep } from './upkeep.js';

export async function openEmbedded(dataDir: string, log: Logger): Promise<Connection> {
  const unlock = await lockDataFolder(dataDir);
  const folder = join(dataDir, 'database');
  try {
    await initialiseIfMissing(folder, log);
  } catch (error) {
    await unlock();
    throw error;
  }
  const engine = new Engine(folder);
  const client = postgres({
    socket: () => engine.connect(),
    // Spelled out, so that PG* variables meant for another database have no say.
    host: 'embedded',
    user: 'postgres',
    database: 'postgres',
    ssl: false,
    target_session_attrs: 'read-write',
    // The engine is one backend, and reconnecting restarts it.
    max: 1,
    max_lifetime: null,
    idle_timeout: null,
    connect_timeout: null,
    backoff: 0.5,
    onnotice: false,
  });
  const upkeep = startUpkeep(client, log);
  return {
    client,
    async close() {
      await upkeep.stop();
      await client.end({ timeout: 5 });
      await engine.stop();
      await unlock();
    },
  };
}
