import type { Readable } from 'node:stream';

/** Bytes on their way into a store. */
export interface BlobSource {
  size: number;
  /** All of them, if they are in memory. */
  readonly bytes?: Buffer | undefined;
  /** May be called more than once. `end` is inclusive. */
  createReadStream(range?: ByteRange): Readable;
  /** Puts a whole, synced copy at `path`, more cheaply than reading it could. */
  saveTo?(path: string): Promise<void>;
}

export interface ByteRange {
  start: number;
  /** Inclusive, as in HTTP. */
  end: number;
}

export interface OpenedBlob {
  /** Of the whole blob as the store has it, whatever range was asked for. */
  size: number;
  /** Destroying it releases whatever it holds. */
  body: Readable;
}

interface ListedBlob {
  key: string;
  modifiedAt: Date;
}

export interface ResponseHeaders {
  contentType: string;
  contentDisposition: string;
}

export type Marker = 'identity' | 'generation';

/** Throws INSUFFICIENT_STORAGE unless the store's disk can spare the bytes. */
export type ClaimSpace = (bytes: number) => Promise<void>;

/** Where bytes live. A key is 32 lower-case hex digits, and is written once. */
export interface BlobStore {
  /** Resolves once the blob is whole and durable. After a failure the key may need deleting. */
  put(key: string, source: BlobSource): Promise<void>;
  /** How many of one call's files it is worth putting at once. */
  readonly putsAtOnce?: number;
  /** Undefined if there is no such blob. */
  open(key: string, range?: ByteRange): Promise<OpenedBlob | undefined>;
  /** Where the blob is, if the store keeps plain files. */
  pathOf?(key: string): string;
  /** A quicker way than `open` to all of a small blob. Undefined unless it has `size` bytes. Others may be given the same buffer. */
  readSmall?(key: string, size: number): Promise<Buffer | undefined>;
  /** A missing blob is no error. */
  delete(key: string): Promise<void>;
  /** Every blob, and nothing that is not one. */
  list(): AsyncIterable<ListedBlob>;
  /** A line of text that says whose store this is. Undefined until it is written. */
  readMarker(name: Marker): Promise<string | undefined>;
  /** Replaces it at once and durably. */
  writeMarker(name: Marker, text: string): Promise<void>;
  /** The blobs are rows of the database itself. */
  readonly insideDatabase?: boolean;
  /** Clears away what interrupted puts, begun before `before`, left outside `list`. */
  dropUnfinished?(before: Date): Promise<void>;
  /** A short-lived URL at which the store itself serves the blob, if it is set up to and safely can. */
  directUrl?(key: string, headers: ResponseHeaders): Promise<string | undefined>;
  /** Where those URLs lead. */
  readonly directOrigin?: string | undefined;
  close?(): void;
}

export function lengthOf({ start, end }: ByteRange): number {
  return end - start + 1;
}

export function isBlobKey(text: string): boolean {
  return /^[0-9a-f]{32}$/.test(text);
}

export async function hasBlob(store: BlobStore, key: string): Promise<boolean> {
  const opened = await store.open(key);
  opened?.body.destroy();
  return opened !== undefined;
}
