import { and, eq, gt, or, type SQL, sql } from 'drizzle-orm';
import type { Actor } from '../../access/actor.js';
import { checkRequired, type Outcome, problems } from '../../common/errors/input-problems.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';
import { isUuid } from '../../common/text.js';
import { type Db, isAnyOf } from '../../db/database.js';
import { byCreation, Keyset, type Listing, type PageRequest } from '../../db/paging.js';
import { tokens } from '../auth/tables.js';
import { isMadeBy, passTokens } from '../auth/token-maker.js';
import { hashOf, never, type Tokens } from '../auth/tokens.js';
import { itemAllows } from '../items/access.js';
import { recordAccessChange } from '../items/events.js';
import type { Handover } from '../items/inheritance.js';
import { itemIdOf, lockToShare } from '../items/selection.js';
import type { Passwords } from '../users/passwords.js';
import { type Link, selectLinks } from './link-rows.js';
import { links } from './tables.js';

export const maxLinksPerItem = 100;
export const maxLinkPasswordLength = 1024;

interface NewLink {
  itemId: string;
  password?: string | null | undefined;
  expiresAt?: Date | null | undefined;
}

/** Makes, lists and revokes links. */
export class Links {
  constructor(
    private readonly parts: { db: Db; tokens: Tokens; passwords: Passwords },
    readonly areOn: boolean,
  ) {}

  /** The secret part of a link's URL. */
  keyOf({ id }: { id: string }): string {
    return this.parts.tokens.derive('link key', id);
  }

  async create(actor: Actor, { itemId: id, password, expiresAt }: NewLink): Promise<Outcome<Link>> {
    if (!this.areOn) throw new RequestError('FORBIDDEN', msg('link.off'));
    const found = password == null ? [] : checkRequired('password', password, maxLinkPasswordLength);
    if (expiresAt && expiresAt <= new Date())
      found.push(problems.badValue('expiresAt', (field) => msg('value.future', { field })));
    if (found.length > 0) return { problems: found };
    const passwordHash = password == null ? null : await this.parts.passwords.hash(password);
    return this.parts.db.transaction(async (tx): Promise<Outcome<Link>> => {
      const { value: item, problems: unusable } = await lockToShare(tx, actor, id, [actor.id]);
      if (unusable) return { problems: unusable };
      const itemId = itemIdOf(item);
      if ((await selectLinks(tx, eq(links.itemId, itemId))).length >= maxLinksPerItem)
        return { problems: [problems.tooManyShares(item.name, 'links', maxLinksPerItem)] };
      const token = await this.parts.tokens.issueShared(tx, actor, 'link', expiresAt ?? never);
      const row = {
        id: token.id,
        itemId,
        ownerId: item.ownerId,
        keyHash: hashOf(this.keyOf(token)),
        passwordHash,
      };
      await tx.insert(links).values(row);
      await recordAccessChange(tx, actor, [itemId], { to: { kind: 'LINK', id: row.id }, access: 'VIEW' });
      return {
        value: {
          ...row,
          makerId: actor.id,
          createdAt: token.createdAt,
          expiresAt: token.expiresAt,
          isShareable: true,
        },
      };
    });
  }

  /** For whoever manages its item, and for its maker. */
  async revoke(actor: Actor, id: string): Promise<Outcome<string>> {
    const { db } = this.parts;
    const [link] = isUuid(id)
      ? await selectLinks(db, and(eq(links.id, id), or(isMadeBy(actor), isManagedBy(actor))))
      : [];
    if (!link) return { problems: [problems.notFound('id', 'link')] };
    await db.transaction(async (tx) => {
      const { count } = await tx.delete(tokens).where(eq(tokens.id, id));
      if (count > 0)
        await recordAccessChange(tx, actor, [link.itemId], { to: { kind: 'LINK', id }, access: null });
    });
    return { value: id };
  }

  /** For each item: its own links, oldest first. None unless the actor manages it. */
  async on(actor: Actor, itemIds: readonly string[]): Promise<Link[][]> {
    const rows = await selectLinks(
      this.parts.db,
      and(isAnyOf(links.itemId, itemIds), isManagedBy(actor)),
    ).orderBy(links.id);
    const byItem = new Map<string, Link[]>(itemIds.map((id) => [id, []]));
    for (const link of rows) byItem.get(link.itemId)?.push(link);
    return itemIds.map((id) => byItem.get(id) ?? []);
  }

  /** Those to the actor's items, and those that they made to others' which they still manage. Newest first. */
  list(actor: Actor, request: PageRequest): Listing<Link> {
    const { db } = this.parts;
    const keyset = new Keyset<Link>(byCreation(tokens.createdAt), links.id, true, request);
    const made = db
      .select({ id: tokens.id })
      .from(tokens)
      .where(and(eq(tokens.userId, actor.id), eq(tokens.kind, 'link')));
    const where = and(
      or(eq(links.ownerId, actor.id), sql`${links.id} = any(array${made})`),
      isManagedBy(actor),
    );
    return {
      count: () =>
        db.$count(sql`${links} join ${tokens} using (id)`, and(where, gt(tokens.expiresAt, sql`now()`))),
      page: async () =>
        keyset.toPage(
          await selectLinks(db, and(where, keyset.where))
            .orderBy(...keyset.orderBy)
            .limit(keyset.limit),
        ),
    };
  }
}

/** The links that the user made to their own items become the heir's. Those of a scoped token end with that. */
export async function handOverLinks(tx: Db, { userId, heirId }: Handover): Promise<void> {
  const owned = tx.select({ id: links.id }).from(links).where(eq(links.ownerId, userId));
  await passTokens(tx, owned, userId, heirId);
  await tx.update(links).set({ ownerId: heirId }).where(eq(links.ownerId, userId));
}

function isManagedBy(actor: Actor): SQL {
  return itemAllows(actor, 'manage', sql`links.item_id`, 'withTrash');
}
