import { and, eq, isNull } from 'drizzle-orm';
import { type Actor, manages, requireAdmin } from '../../access/access.js';
import { batchedLookup } from '../../common/batcher.js';
import { isUuid } from '../../common/text.js';
import type { Db } from '../../db/database.js';
import { Keyset, type Listing, type PageRequest, type SortKey } from '../../db/paging.js';
import { isAnyOfPlaceholder } from '../../db/prepared.js';
import { containsWords, searchWords } from '../../db/search.js';
import { ssoKeyOf } from './profile.js';
import { type User, users } from './tables.js';

export const isActiveAdmin = and(eq(users.role, 'ADMIN'), isNull(users.suspendedAt));

export const usersByName: SortKey<User> = {
  name: 'name',
  column: users.sortName,
  valueOf: (user) => user.sortName,
  accepts: () => true,
};

/** Finds users. */
export class UserQueries {
  private readonly lookUp: (id: string) => Promise<User | undefined>;

  constructor(private readonly db: Db) {
    const byIds = db.select().from(users).where(isAnyOfPlaceholder(users.id, 'ids')).prepare('users_by_id');
    this.lookUp = batchedLookup(
      (ids) => byIds.execute({ ids }),
      (user) => user.id,
    );
  }

  /** For other services: it asks nobody's permission. Lookups made together share one statement. */
  async byId(id: string): Promise<User | undefined> {
    return isUuid(id) ? this.lookUp(id) : undefined;
  }

  /** For other services, like `byId`. */
  async bySsoId(ssoId: string): Promise<User | undefined> {
    const [user] = await this.db
      .select()
      .from(users)
      .where(eq(users.ssoKey, ssoKeyOf(ssoId)));
    return user;
  }

  /** For other services, like `byId`. */
  activeAdmins(limit: number): Promise<User[]> {
    return this.db.select().from(users).where(isActiveAdmin).orderBy(users.ssoKey).limit(limit);
  }

  async get(actor: Actor, id: string): Promise<User | undefined> {
    return manages(actor, id) ? this.byId(id) : undefined;
  }

  async getBySsoId(actor: Actor, ssoId: string): Promise<User | undefined> {
    const user = await this.bySsoId(ssoId);
    return user && manages(actor, user.id) ? user : undefined;
  }

  list(actor: Actor, request: PageRequest & { search?: string | null | undefined }): Listing<User> {
    requireAdmin(actor, 'list users');
    const matches = containsWords(users.searchText, searchWords(request.search));
    const keyset = new Keyset(usersByName, users.id, false, request);
    return {
      count: () => this.db.$count(users, matches),
      page: async () =>
        keyset.toPage(
          await this.db
            .select()
            .from(users)
            .where(and(matches, keyset.where))
            .orderBy(...keyset.orderBy)
            .limit(keyset.limit),
        ),
    };
  }
}

/** False only until the first start or a restore, since the last admin cannot be deleted. */
export async function hasUsers(db: Db): Promise<boolean> {
  return (await db.select({ id: users.id }).from(users).limit(1)).length > 0;
}
