import { setTimeout as sleep } from 'node:timers/promises';
import { and, eq, sql } from 'drizzle-orm';
import type { Actor } from '../../access/access.js';
import { batchedLookup, shared } from '../../common/batcher.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';
import { type Db, isAnyOf } from '../../db/database.js';
import type { VerifiedUrl } from '../auth/signed-urls.js';
import type { Downloads } from '../documents/downloads.js';
import type { Document, DocumentFile } from '../documents/tables.js';
import { isRenderable } from './rendering.js';
import { pictures, type Thumbnail, thumbnails } from './tables.js';
import { isPicture, type Thumbnailer } from './thumbnailer.js';
import { checkVariant, nameOf, type Variant, variantNamed } from './variants.js';

export const pictureUrlLifetime = 3600;

const fieldTimeout = 5000;
const downloadTimeout = 30_000;

type Picture = Pick<
  typeof pictures.$inferSelect,
  'documentId' | 'state' | 'width' | 'height' | 'pageCount' | 'takenAt'
> & {
  isNew: boolean;
};

/** What is known of documents as images, and who gets their thumbnails and resized images. */
export class Pictures {
  private readonly lookUp = batchedLookup(
    (ids): Promise<Picture[]> =>
      this.db
        .select({
          documentId: pictures.documentId,
          state: pictures.state,
          width: pictures.width,
          height: pictures.height,
          pageCount: pictures.pageCount,
          takenAt: pictures.takenAt,
          isNew: sql<boolean>`${pictures.queuedAt} > now() - interval '1 minute'`,
        })
        .from(pictures)
        .where(isAnyOf(pictures.documentId, ids)),
    (picture) => picture.documentId,
  );
  // All who wait look again together, in one statement. Any server may be the one at work.
  private readonly nextLook = shared(() => sleep(40));
  /** The fields of one document in one answer agree, and cost one lookup. */
  private readonly answers = new WeakMap<Document, Promise<Picture | undefined>>();

  constructor(
    private readonly db: Db,
    private readonly downloads: Downloads,
    private readonly thumbnailer: Thumbnailer,
  ) {}

  /** For a document that the caller has been given. Waits a little for one that has only just been stored. */
  of(document: Document): Promise<Picture | undefined> | undefined {
    if (!isPicture(document)) return undefined;
    const answer =
      this.answers.get(document) ??
      this.settled(document.id, (picture) => (picture.isNew ? fieldTimeout : 0));
    this.answers.set(document, answer);
    return answer;
  }

  /** An image that is still in the queue has a link too, which waits for it. */
  async linkTo(actor: Actor, document: Document, side: number): Promise<string | undefined> {
    const picture = await this.of(document);
    if (!picture || picture.state === 'unusable') return undefined;
    const segments = ['thumbnails', document.id, `${side}.webp`];
    return this.downloads.sign(actor, document, segments, {}, pictureUrlLifetime);
  }

  async bySignedUrl(url: VerifiedUrl): Promise<{ document: DocumentFile; thumbnail: Thumbnail }> {
    const [, id = '', name = ''] = url.segments;
    const document = await this.downloads.bySignedUrl(id, url);
    if ((await this.settled(id, () => downloadTimeout))?.state === 'pending') {
      throw new RequestError('UNAVAILABLE', msg('picture.thumbnailPending'), {
        retryAfterSeconds: 10,
      });
    }
    const [thumbnail] = await this.db
      .select()
      .from(thumbnails)
      .where(and(eq(thumbnails.documentId, id), eq(thumbnails.side, Number.parseInt(name, 10))));
    if (!thumbnail) throw new RequestError('NOT_FOUND', msg('picture.noThumbnail'));
    return { document, thumbnail };
  }

  /** The variant is in the signed path, so no other can be made from this link. */
  async imageLinkTo(actor: Actor, document: Document, variant: Variant): Promise<string | undefined> {
    checkVariant(variant);
    const picture = isRenderable(document) ? await this.of(document) : undefined;
    if (!picture || picture.state === 'unusable') return undefined;
    if (variant.page > (picture.pageCount ?? variant.page)) return undefined;
    return this.downloads.sign(
      actor,
      document,
      ['images', document.id, nameOf(variant)],
      {},
      pictureUrlLifetime,
    );
  }

  async imageBySignedUrl(url: VerifiedUrl): Promise<{ document: DocumentFile; variant: Variant }> {
    const [, id = '', name = ''] = url.segments;
    const document = await this.downloads.bySignedUrl(id, url);
    const variant = variantNamed(name);
    if (!variant) throw new RequestError('NOT_FOUND', msg('notFound.image'));
    return { document, variant };
  }

  private async settled(id: string, timeoutFor: (picture: Picture) => number): Promise<Picture | undefined> {
    let picture = await this.lookUp(id);
    if (picture?.state !== 'pending') return picture;
    this.thumbnailer.hurry(id);
    const deadline = performance.now() + timeoutFor(picture);
    while (picture?.state === 'pending' && performance.now() < deadline) {
      await this.nextLook();
      picture = await this.lookUp(id);
    }
    return picture;
  }
}
