import { type Column, type SQL, sql } from 'drizzle-orm';
import { batched } from '../common/batcher.js';
import { isUuid } from '../common/text.js';
import { isAnyOfPlaceholder } from '../db/prepared.js';
import type { AnyActor } from './actor.js';
import { type ActorSql, factsOf } from './rule.js';

type Fact = keyof ActorSql;

/** An actor whose facts are each given by `source`, from the fact's name and its type in SQL. */
function actorFrom(source: (name: Fact, type: SQL) => SQL): ActorSql {
  return {
    isSystem: source('isSystem', sql`boolean`),
    isSigner: source('isSigner', sql`boolean`),
    isAdmin: source('isAdmin', sql`boolean`),
    userId: source('userId', sql`uuid`),
    level: source('level', sql`integer`),
    rootId: source('rootId', sql`uuid`),
    latestOnly: source('latestOnly', sql`boolean`),
    ticketId: source('ticketId', sql`uuid`),
  };
}

const definitions = Object.values(actorFrom((name, type) => sql`${sql.identifier(name)} ${type}`));

/** An actor in a prepared statement, which is then given `factsOf` them. */
export const placeholderActor = actorFrom((name, type) => sql`${sql.placeholder(name)}::${type}`);

/** For the statement of a `sharedLookup`, which joins them as a table: who asks for which item. */
export const lookups = {
  actor: actorFrom((name) => sql`lookups.${sql.identifier(name)}`),
  table: sql`json_to_recordset(${sql.placeholder('lookups')}::text::json)
    as lookups (position integer, id uuid, ${sql.join(definitions, sql`, `)})`,
  position: sql<number>`lookups.position`,
  /** The planner cannot count the rows of JSON, and without the list of ids might read every item. */
  on: (id: Column) => sql`${id} = lookups.id and ${isAnyOfPlaceholder(id, 'ids')}`,
};

interface Statement<Item> {
  execute(values: Record<string, unknown>): Promise<{ position: number; item: Item }[]>;
}

interface Lookup {
  id: string;
  facts: ReturnType<typeof factsOf>;
  /** The same for lookups that have the same answer. */
  key: string;
}

/** Finds items by id. Lookups made together share one statement, whoever makes them. */
export function sharedLookup<Item>(
  statement: Statement<Item>,
): (actor: AnyActor, id: string) => Promise<Item | undefined> {
  const lookUp = batched<Lookup, Item | undefined>(async (calls) => {
    const distinct = [...new Map(calls.map((call) => [call.key, call])).values()];
    const rows = await statement.execute({
      lookups: JSON.stringify(distinct.map(({ id, facts }, position) => ({ position, id, ...facts }))),
      ids: [...new Set(distinct.map((call) => call.id))],
    });
    const found = new Map(rows.map(({ position, item }) => [distinct[position]?.key, item]));
    return (call) => found.get(call.key);
  });
  return async (actor, id) => {
    if (!isUuid(id)) return undefined;
    const facts = factsOf(actor);
    return lookUp({ id, facts, key: JSON.stringify([id, facts]) });
  };
}
