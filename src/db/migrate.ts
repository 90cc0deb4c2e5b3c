import { sql } from 'drizzle-orm';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { OperatorError } from '../common/errors.js';
import { packagePath } from '../common/package.js';
import type { Db } from './database.js';
import { takeTurn } from './locks.js';

/**
 * Applies drizzle-kit's migrations. Drizzle's own runner takes no lock, so servers that start together
 * would collide, and it does not notice a database that is ahead of the code.
 */
export async function migrate(db: Db): Promise<void> {
  const migrations = readMigrationFiles({ migrationsFolder: packagePath('drizzle') });
  await db.transaction(async (tx) => {
    await takeTurn(tx, 'migrations');
    await tx.execute(sql`create table if not exists holdall_migrations (
      number integer primary key, hash text not null, applied_at timestamptz not null default now())`);
    const applied = await tx.execute(sql`select number from holdall_migrations`);
    if (applied.length > migrations.length) {
      throw new OperatorError(
        `The database was written by a newer Holdall: it has ${applied.length} migrations, and this version knows ${migrations.length}. Upgrade Holdall.`,
      );
    }
    for (const [number, migration] of [...migrations.entries()].slice(applied.length)) {
      for (const statement of migration.sql) await tx.execute(sql.raw(statement));
      await tx.execute(
        sql`insert into holdall_migrations (number, hash) values (${number}, ${migration.hash})`,
      );
    }
  });
}
