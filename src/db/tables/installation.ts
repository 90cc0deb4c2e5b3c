import { boolean, pgTable, text, uuid } from 'drizzle-orm/pg-core';

/** One row, made at the first start. */
export const installation = pgTable('installation', {
  only: boolean('only').primaryKey().default(true),
  id: uuid('id').notNull(),
  urlSigningKey: text('url_signing_key').notNull(),
});
