import type postgres from 'postgres';
import { type Chore, repeat } from '../../common/async.js';
import type { Logger } from '../../common/logger.js';

const interval = 10_000;

/** Single-user PostgreSQL has no autovacuum, so this does its job, by the same thresholds. */
export function startUpkeep(client: postgres.Sql, log: Logger): Chore {
  return repeat(
    interval,
    async (stopping) => {
      const due = await client<{ name: string }[]>`
        select c.oid::regclass::text as name
        from pg_class c join pg_stat_all_tables s on s.relid = c.oid
        where c.relkind = 'r' and (
          s.n_dead_tup > 50 + 0.2 * c.reltuples
          or s.n_mod_since_analyze > 50 + 0.2 * c.reltuples
          or age(c.relfrozenxid) > 150000000)`;
      for (const { name } of due) {
        if (stopping.aborted) return;
        await client.unsafe(`vacuum (analyze) ${name}`);
        log.debug({ table: name }, 'vacuumed');
      }
    },
    (err) => log.warn({ err }, 'Vacuuming the embedded database failed'),
  );
}
