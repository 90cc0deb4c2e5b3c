// What the server and its reader processes say to each other.
import { MiB } from '../../common/bytes.js';
import type { SearchLanguage } from '../../common/stemmers.js';
import type { Chunk } from './chunker.js';
import type { Format } from './readers/index.js';
import type { ReadResult, Source } from './readers/reader.js';

export const limits = {
  maxPages: 5000,
  maxScannedPages: 500,
  maxUnpackedSize: 512 * MiB,
  maxCharacters: 10_000_000,
  maxFileSize: 1024 * MiB,
};

export interface ReaderSettings {
  language: SearchLanguage;
  ocrLanguages: string[];
  /** In bytes, of the whole process. */
  memory: number;
  /** In milliseconds, for one request. */
  timeout: number;
}

export type ReadRequest = { source: Source } & (
  | { task: 'read'; format: Format }
  | { task: 'count pages' }
  | { task: 'recognise'; page: number }
);

export interface ReadOutcome extends ReadResult {
  hasPages?: boolean;
  failure?: { status: 'locked' | 'failed'; reason: string };
}

export type Reading = ReadOutcome & { chunks: Chunk[] };

export function failed(reason: string): Reading {
  return { chunks: [], failure: { status: 'failed', reason } };
}
