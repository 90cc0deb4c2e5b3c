import { asc, type Column, desc, type SQL, sql } from 'drizzle-orm';
import { badRequest } from '../common/errors/request-errors.js';
import { firstCharacters, isUuid } from '../common/text.js';

export const defaultPageSize = 50;
export const maxPageSize = 200;

export interface PageRequest {
  first?: number | null | undefined;
  after?: string | null | undefined;
}

export interface Page<Row> {
  edges: { cursor: string; node: Row }[];
  /** For a list that can go on from beyond its last edge. */
  endCursor?: string;
  hasNextPage: boolean;
  hasPreviousPage: boolean;
}

/** A list whose page and count are each fetched only if asked for. */
export interface Listing<Row> {
  page(): Promise<Page<Row>>;
  count(): Promise<number>;
}

export interface SortKey<Row> {
  name: string;
  column: Column | SQL;
  valueOf(row: Row): string;
  accepts(value: string): boolean;
}

/** One page's place in a list ordered by a key and then by id, so that cursors stay valid while rows come and go. */
export class Keyset<Row extends { id: string }> {
  readonly where: SQL | undefined;
  readonly orderBy: SQL[];
  /** One more than the page holds, to learn whether another follows. */
  readonly limit: number;
  private readonly order: string;

  constructor(
    private readonly key: SortKey<Row>,
    idColumn: Column | SQL,
    descending: boolean,
    { first, after }: PageRequest,
  ) {
    this.limit = pageSizeOf(first) + 1;
    this.order = `${descending ? '-' : '+'}${key.name}`;
    this.orderBy = [key.column, idColumn].map(descending ? desc : asc);
    if (after == null) return;
    const { id, value } = this.decode(after);
    this.where = sql`(${key.column}, ${idColumn}) ${sql.raw(descending ? '<' : '>')} (${value}, ${id})`;
  }

  toPage(rows: Row[]): Page<Row> {
    return {
      edges: rows.slice(0, this.limit - 1).map((node) => ({ node, cursor: this.encode(node) })),
      hasNextPage: rows.length >= this.limit,
      hasPreviousPage: this.where !== undefined,
    };
  }

  private encode(row: Row): string {
    return Buffer.from(`${this.order} ${row.id} ${this.key.valueOf(row)}`).toString('base64url');
  }

  private decode(cursor: string): { id: string; value: string } {
    const [, order, id = '', value = ''] =
      /^(\S+) (\S+) ([^\0]*)$/.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
    if (order === this.order && isUuid(id) && this.key.accepts(value)) return { id, value };
    throw badRequest('"after" is not a cursor from this list in this order.');
  }
}

export function pageSizeOf(first: PageRequest['first']): number {
  const size = first ?? defaultPageSize;
  if (size < 0 || size > maxPageSize) throw badRequest(`"first" must be from 0 to ${maxPageSize}.`);
  return size;
}

export function emptyListing<Row extends { id: string }>(keyset: Keyset<Row>): Listing<Row> {
  return { page: async () => keyset.toPage([]), count: async () => 0 };
}

export function byCreation(column: Column): SortKey<{ createdAt: Date }> {
  return { name: 'date', column, valueOf: (row) => row.createdAt.toISOString(), accepts: isInstant };
}

/** For a cursor's value. */
export function isInstant(text: string): boolean {
  return /^[1-9]/.test(text) && new Date(text).toJSON() === text;
}

/** Short enough for an index entry, which PostgreSQL limits to about 2,700 bytes. */
export function sortable(folded: string): string {
  return firstCharacters(folded, 255);
}
