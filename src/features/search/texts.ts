import { and, eq, sql } from 'drizzle-orm';
import type { Actor } from '../../access/actor.js';
import { badRequest } from '../../common/errors/request-errors.js';
import type { Config } from '../../config/config.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { documentAllows } from '../documents/access.js';
import { documents } from '../documents/tables.js';
import { firstJobOf } from './backlog.js';
import { type TextStatus, textChunks, texts } from './tables.js';

export const maxTextLength = 1_000_000;

interface TextFacts {
  status: TextStatus;
  pageCount: number | null;
  isPartial: boolean;
}

const noText: TextFacts = { status: 'none', pageCount: null, isPartial: false };

/** What has been read from documents. */
export class Texts {
  constructor(
    private readonly db: Db,
    private readonly settings: Config['search'],
  ) {}

  async factsOf(actor: Actor, ids: readonly string[]): Promise<TextFacts[]> {
    const { id, name, contentType } = documents;
    const { status, pageCount, isPartial } = texts;
    const isNew = sql<boolean>`exists (
      select from search_changes where owner_id = documents.owner_id and document_id = documents.id offset 0)`;
    const rows = await this.db
      .select({ id, name, contentType, isNew, status, pageCount, isPartial })
      .from(documents)
      .leftJoin(texts, eq(texts.documentId, id))
      .where(and(isAnyOf(id, ids), documentAllows(actor, 'view', 'withTrash')));
    const { reading, ocr } = this.settings;
    const facts = new Map(
      rows.map((row): [string, TextFacts] => {
        const stored = row.status ?? (row.isNew && firstJobOf(row, ocr) ? 'pending' : 'none');
        // Nobody should wait for what will not come.
        const status = stored === 'pending' && reading === 'off' ? 'none' : stored;
        return [
          row.id,
          { status, pageCount: row.pageCount, isPartial: status === 'ready' && row.isPartial === true },
        ];
      }),
    );
    return ids.map((id) => facts.get(id) ?? noText);
  }

  /** In code points. Undefined unless the text is ready. */
  async slice(actor: Actor, id: string, from: number, length: number): Promise<string | undefined> {
    if (from < 0) throw badRequest('"from" must not be negative.');
    if (length < 0 || length > maxTextLength)
      throw badRequest(`"length" must be from 0 to ${maxTextLength.toLocaleString('en')}.`);
    const [start, end] = [sql`${from}::bigint`, sql`${from + length}::bigint`];
    const text = sql<string>`(
      select coalesce(string_agg(
        substr(text, (${start} - begins + 1)::integer, ${length}::integer), '' order by begins), '')
      from (
        select text, length, sum(length) over (order by page, position) - length as begins
        from ${textChunks} where document_id = ${id}) as chunk
      where begins < ${end} and begins + length > ${start})`;
    const [row] = await this.db
      .select({ text })
      .from(documents)
      .innerJoin(texts, eq(texts.documentId, documents.id))
      .where(
        and(eq(documents.id, id), eq(texts.status, 'ready'), documentAllows(actor, 'view', 'withTrash')),
      );
    return row?.text;
  }
}
