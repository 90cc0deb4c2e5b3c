import type { Readable } from 'node:stream';
import { NIL as nobody } from 'uuid';
import { type Actor, requireAdmin } from '../../access/access.js';
import { rootOf } from '../../access/actor.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';
import { isUuid } from '../../common/text.js';
import { searchWords } from '../../db/search.js';
import { madeBy, makerLostAccess, type SignedUrls, type VerifiedUrl } from '../auth/signed-urls.js';
import { defaultOwnerOfList } from '../documents/filter.js';
import type { DocumentQueries, DocumentQuery } from '../documents/queries.js';
import type { Document } from '../documents/tables.js';
import type { FolderQueries } from '../folders/queries.js';
import type { UserQueries } from '../users/queries.js';
import { type DocumentLine, documentColumns, userColumns } from './columns.js';
import { decodeListing, encodeListing } from './listing.js';
import { type Sheet, sheetOf } from './sheet.js';

export const exportLifetime = 3600;

/** A file that is made while it is sent. */
export interface Export {
  name: string;
  contentType: string;
  /** If it can be known beforehand. */
  size?: number;
  /** Fails rather than end early. Destroying it releases whatever it holds. */
  body: Readable;
}

// Loaded when first used, so that a server which never exports does not pay for the libraries.
const formats = {
  xlsx: {
    contentType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    write: async (sheet: Sheet) => (await import('./xlsx.js')).writeXlsx(sheet),
  },
  csv: {
    contentType: 'text/csv; charset=utf-8',
    write: async (sheet: Sheet) => (await import('./csv.js')).writeCsv(sheet),
  },
};

type ExportFormat = keyof typeof formats;

interface DocumentScope extends Pick<DocumentQuery, 'filter' | 'orderBy'> {
  ownerId?: string | null | undefined;
  search?: string | null | undefined;
}

/** Lists of users and documents as files. All that an export needs is in its URL. */
export class Spreadsheets {
  constructor(
    private readonly urls: SignedUrls,
    private readonly userQueries: UserQueries,
    private readonly documentQueries: DocumentQueries,
    private readonly folderQueries: FolderQueries,
  ) {}

  linkToUsers(actor: Actor, format: ExportFormat): string {
    requireAdmin(actor, 'export users');
    return this.urls.sign(['exports', `users.${format}`], { by: actor.id, as: 'admin' }, exportLifetime);
  }

  /** Holds what `DocumentQueries.list` gives the actor. */
  linkToDocuments(
    actor: Actor,
    format: ExportFormat,
    { ownerId, search, ...listing }: DocumentScope,
  ): string {
    const owner = ownerId ?? defaultOwnerOfList(actor, listing.filter);
    const parameters = {
      owner: owner === undefined || isUuid(owner) ? owner : nobody,
      search: searchWords(search).length > 0 ? (search ?? undefined) : undefined,
      ...madeBy(actor),
      // Once its maker is no admin, such a link must end, and not quietly give fewer rows.
      as: actor.role === 'ADMIN' && owner !== actor.id ? 'admin' : undefined,
      listing: encodeListing(listing),
    };
    return this.urls.sign(['exports', `documents.${format}`], parameters, exportLifetime);
  }

  async bySignedUrl({ segments, query }: VerifiedUrl): Promise<Export> {
    const maker = await this.urls.makerOf(query);
    if (query.has('as') && maker.role !== 'ADMIN') throw makerLostAccess();
    const [subject, format] = segments[1]?.split('.') ?? [];
    if (format !== 'xlsx' && format !== 'csv') throw new RequestError('NOT_FOUND', msg('notFound.export'));
    const sheet = await (subject === 'users' ? this.users(maker) : this.documents(maker, query));
    const { contentType, write } = formats[format];
    return { name: `${subject}-${today()}.${format}`, contentType, body: await write(sheet) };
  }

  private users(actor: Actor): Promise<Sheet> {
    return sheetOf(
      'Users',
      userColumns,
      (page) => this.userQueries.list(actor, page),
      async (users) => users,
    );
  }

  private async documents(actor: Actor, query: URLSearchParams): Promise<Sheet> {
    const listing = decodeListing(query.get('listing'));
    // An empty sheet would pass for an empty folder.
    const folderId = listing.filter?.folderId ?? rootOf(actor)?.id;
    if (folderId !== undefined && !(await this.folderQueries.get(actor, folderId))) throw makerLostAccess();
    return sheetOf(
      'Documents',
      documentColumns,
      (page) =>
        this.documentQueries.list(actor, query.get('owner'), {
          ...page,
          ...listing,
          search: query.get('search'),
        }),
      (documents) => this.complete(actor, documents),
    );
  }

  private async complete(actor: Actor, documents: Document[]): Promise<DocumentLine[]> {
    const folderIds = [...new Set(documents.flatMap((document) => document.folderId ?? []))];
    const paths = await this.folderQueries.pathsOf(actor, folderIds);
    return Promise.all(
      documents.map(async (document) => {
        const [owner, { tags }] = await Promise.all([
          this.userQueries.byId(document.ownerId),
          this.documentQueries.annotationsOf(actor, document),
        ]);
        return { document, owner, tags, path: paths[folderIds.indexOf(document.folderId ?? '')] ?? [] };
      }),
    );
  }
}

export function today(): string {
  return new Date().toISOString().slice(0, 10);
}
