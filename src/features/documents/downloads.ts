import { type Actor, system } from '../../access/actor.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';
import type { Disposition } from '../../http/file-headers.js';
import {
  madeBy,
  makerLostAccess,
  type SignedUrls,
  type UrlParameters,
  type VerifiedUrl,
} from '../auth/signed-urls.js';
import type { DocumentQueries } from './queries.js';
import type { Document, DocumentFile } from './tables.js';

/** Decides who gets a document's bytes. */
export class Downloads {
  constructor(
    private readonly documentQueries: DocumentQueries,
    private readonly urls: SignedUrls,
  ) {}

  /** A signed path and query, for a document that the actor has been given. */
  linkTo(actor: Actor, document: Document, disposition: Disposition, expiresIn: number): string {
    const parameters = { disposition: disposition === 'inline' ? disposition : undefined };
    return this.sign(actor, document, ['files', document.id, document.name], parameters, expiresIn);
  }

  /** Signs any URL about a document, so that it ends with the document, a revocation or its maker's access. */
  sign(
    actor: Actor,
    document: Document,
    segments: string[],
    parameters: UrlParameters,
    expiresIn: number,
  ): string {
    return this.urls.sign(
      segments,
      { ...parameters, v: String(document.urlVersion), ...madeBy(actor) },
      expiresIn,
    );
  }

  /** The document behind a URL from `sign`. */
  async bySignedUrl(id: string, { segments, query }: VerifiedUrl): Promise<DocumentFile> {
    const maker = query.has('via') ? await this.urls.findMaker(query) : { signerId: query.get('by') };
    const document = maker && (await this.documentQueries.getFile(maker, id));
    // The signature shows that the holder was given this document, so they may learn why they are refused.
    const existing = document ?? (await this.documentQueries.getFile(system, id));
    if (!existing) {
      const trashed = await this.documentQueries.getWithTrash(system, id);
      throw new RequestError('NOT_FOUND', trashed ? msg('document.inTrash') : msg('document.deleted'));
    }
    if (query.get('v') !== String(existing.urlVersion))
      throw new RequestError('FORBIDDEN', msg('link.revoked'));
    if (!document) throw makerLostAccess();
    // The holder of a ticket is not told what the owner has renamed it to.
    return 'ticket' in maker && maker.ticket ? { ...document, name: segments.at(-1) ?? '' } : document;
  }

  async byCredentials(actor: Actor, id: string): Promise<DocumentFile> {
    const document = await this.documentQueries.getFile(actor, id);
    if (!document) throw new RequestError('NOT_FOUND', msg('notFound.document'));
    return document;
  }
}
