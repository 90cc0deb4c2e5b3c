import { workerData } from 'node:worker_threads';
import { PGlite } from '@electric-sql/pglite';

const dataDir: string = workerData;
await (await PGlite.create({ dataDir })).close();
