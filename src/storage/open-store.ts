import { join } from 'node:path';
import { OperatorError } from '../common/errors.js';
import type { Config } from '../config.js';
import type { Db } from '../db/database.js';
import type { BlobStore } from './blob-store.js';
import { DiskStore } from './disk.js';

export async function openStore(config: Config, _db: Db): Promise<BlobStore> {
  if (config.storage.kind !== 'disk') throw new OperatorError('HOLDALL_STORAGE must be disk.');
  return DiskStore.open(join(config.dataDir, 'files'));
}
