import { join } from 'node:path';
import type { Config } from '../config.js';
import type { Db } from '../db/database.js';
import type { BlobStore } from './blob-store.js';
import { DatabaseStore } from './database.js';
import { DiskStore } from './disk/store.js';

export async function openStore({ storage, s3, database, dataDir }: Config, db: Db): Promise<BlobStore> {
  switch (storage.kind) {
    case 'disk':
      return DiskStore.open(join(dataDir, 'files'));
    case 'database':
      return new DatabaseStore(db, database.url ? Math.floor(database.poolSize / 2) : 1);
    case 's3': {
      // The SDK costs time and memory to load, so only those who use it pay.
      const { S3Store } = await import('./s3/store.js');
      return S3Store.open({ ...s3, bucket: storage.bucket, prefix: storage.prefix });
    }
  }
}
