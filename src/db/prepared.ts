import { type Column, getTableColumns, type SQL, sql } from 'drizzle-orm';
import { type PgColumn, PgDialect, type PgTable } from 'drizzle-orm/pg-core';
import type { Db } from './database.js';

const dialect = new PgDialect();

/**
 * A prepared statement for any transaction. Drizzle's own `prepare` is tied to the one that made it, and an
 * unprepared statement costs a second round trip and a plan. Rows come as the driver gives them.
 */
export function preparedStatement<Row>(
  name: string,
  statement: SQL,
): (db: Db, values: Record<string, unknown>) => Promise<Row[]> {
  const query = dialect.sqlToQuery(statement);
  return (db, values) =>
    db._.session
      .prepareQuery<{ execute: Row[]; all: unknown; values: unknown }>(query, undefined, name, false)
      .execute(values);
}

/**
 * `column` is among the values of a prepared statement's placeholder. The subquery hides how many they are: seeing
 * a short list, PostgreSQL would plan every call anew, which takes longer than a lookup by key.
 */
export function isAnyOfPlaceholder(column: Column, name: string): SQL {
  const type = sql.raw(`${column.getSQLType()}[]`);
  return sql`${column} = any((select ${sql.placeholder(name)}::${type})::${type})`;
}

/**
 * Inserts whole rows with one parameter for each column, so the statement is the same however many there are.
 * `within` makes it part of a larger statement, whose own placeholders are given as `more`.
 */
export function bulkInsert<Table extends PgTable>(
  table: Table,
  onConflict: SQL = sql``,
  within = (insert: SQL) => insert,
): (db: Db, rows: Table['$inferSelect'][], more?: Record<string, unknown>) => Promise<void> {
  const columns = Object.entries<PgColumn>(getTableColumns(table)).filter(([, column]) => !column.generated);
  const names = columns.map(([, column]) => sql.identifier(column.name));
  // As text, and cast one by one: `unnest` would flatten an array of arrays.
  const arrays = columns.map(([key]) => sql`${sql.placeholder(key)}::text[]`);
  const casts = columns.map(
    ([, column]) => sql`${sql.identifier(column.name)}::${sql.raw(column.getSQLType())}`,
  );
  const insert = preparedStatement(
    'bulk_insert',
    within(
      sql`insert into ${table} ${names} select ${sql.join(casts, sql`, `)} from unnest${arrays} as given${names} ${onConflict}`,
    ),
  );
  return async (db, rows: Record<string, unknown>[], more) => {
    if (rows.length === 0) return;
    const values = columns.map(([key, column]) => [key, rows.map((row) => asText(column, row[key]))]);
    await insert(db, { ...Object.fromEntries(values), ...more });
  };
}

function asText(column: PgColumn, value: unknown): string | null {
  return value == null ? null : String(column.mapToDriverValue(value));
}
