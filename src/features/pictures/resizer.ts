import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';
import { KiB, MiB } from '../../common/bytes.js';
import { RequestError } from '../../common/errors/request-errors.js';
import type { Logger } from '../../common/logger.js';
import { msg } from '../../common/messages/message.js';
import { SubprocessDied } from '../../media/subprocess.js';
import type { DocumentFile } from '../documents/tables.js';
import type { Renderers } from './renderers.js';
import { nameOf, type Variant } from './variants.js';

const maxWaitingPerOwner = 256;
/** Clients that read slowly keep results in memory, in the cache or not. */
const maxBytesOnTheirWay = 256 * MiB;
/** What an entry costs beside its image. */
const entrySize = KiB;
/** A file that killed its renderer is left alone for this long. */
const restAfterDeath = 60_000;

interface ResizedImage {
  bytes: Uint8Array;
  etag: string;
}

type Result = ResizedImage | 'unusable' | 'died';

/** Makes the images of `imageUrl` on request, and keeps the latest in memory. It knows nothing of access. */
export class Resizer {
  private readonly cache: LRUCache<string, Result>;
  private readonly making = new Map<string, Promise<Result>>();
  /** Each owner's documents take one renderer at a time, so that a gallery holds up nobody else's. */
  private readonly turns = new Map<string, LimitFunction>();
  private readonly readers = new Map<ResizedImage, number>();

  /** `renderers` has a queue of its own, so that thumbnails never wait for these. */
  constructor(
    private readonly renderers: Renderers,
    private readonly log: Logger,
    cacheSize: number,
  ) {
    this.cache = new LRUCache({
      maxSize: Math.max(1, cacheSize),
      sizeCalculation: (result) => entrySize + (typeof result === 'string' ? 0 : result.bytes.length),
    });
  }

  /** The image counts as on its way until `send` has finished. */
  async deliver(
    document: DocumentFile,
    variant: Variant,
    send: (image: ResizedImage) => Promise<void>,
  ): Promise<void> {
    const key = `${document.id}/${nameOf(variant)}`;
    const image = this.cache.get(key) ?? (await this.makeOnce(key, document, variant));
    if (image === 'unusable') throw new RequestError('NOT_FOUND', msg('picture.noSuchPage'));
    if (image === 'died')
      throw new RequestError('UNAVAILABLE', msg('picture.tooCostly'), {
        retryAfterSeconds: restAfterDeath / 1000,
      });
    this.countReader(image, 1);
    await send(image).finally(() => this.countReader(image, -1));
  }

  private makeOnce(key: string, document: DocumentFile, variant: Variant): Promise<Result> {
    const begun = this.making.get(key);
    if (begun) return begun;
    const turn = this.turns.get(document.ownerId) ?? pLimit(1);
    if (turn.pendingCount >= maxWaitingPerOwner) throw tooBusy();
    this.turns.set(document.ownerId, turn);
    const making = turn(async () => {
      try {
        const result = await this.make(document, variant);
        this.log.debug({ image: key }, 'resized');
        this.cache.set(key, result, result === 'died' ? { ttl: restAfterDeath } : {});
        return result;
      } finally {
        this.making.delete(key);
        if (turn.pendingCount === 0) this.turns.delete(document.ownerId);
      }
    });
    this.making.set(key, making);
    return making;
  }

  private async make(document: DocumentFile, { width, height, ...rest }: Variant): Promise<Result> {
    const onTheirWay = [...this.readers.keys()].reduce((sum, { bytes }) => sum + bytes.length, 0);
    if (onTheirWay > maxBytesOnTheirWay) throw tooBusy();
    try {
      const { images } = await this.renderers.renderDocument(document, {
        boxes: [{ width, height }],
        ...rest,
      });
      const [bytes] = images;
      if (!bytes) return 'unusable';
      // A copy, since a message's bytes may be a view of a larger buffer.
      return { bytes: new Uint8Array(bytes), etag: `"${createHash('sha256').update(bytes).digest('hex')}"` };
    } catch (error) {
      if (!(error instanceof SubprocessDied)) throw error;
      this.log.warn({ err: error, documentId: document.id }, 'An image could not be made');
      return 'died';
    }
  }

  private countReader(image: ResizedImage, change: number): void {
    const count = (this.readers.get(image) ?? 0) + change;
    if (count > 0) this.readers.set(image, count);
    else this.readers.delete(image);
  }
}

function tooBusy(): RequestError {
  return new RequestError('UNAVAILABLE', msg('picture.busy'), { retryAfterSeconds: 5 });
}
