import { and, eq, or, sql } from 'drizzle-orm';
import type { Actor } from '../../access/actor.js';
import { batchedLookup } from '../../common/batcher.js';
import { type Outcome, problems, under } from '../../common/errors/input-problems.js';
import { isUuid } from '../../common/text.js';
import type { Db } from '../../db/database.js';
import { byCreation, emptyListing, Keyset, type Listing, type PageRequest } from '../../db/paging.js';
import { isAnyOfPlaceholder } from '../../db/prepared.js';
import type { FileRule } from '../../intake/file-rule.js';
import { tokens } from '../auth/tables.js';
import { isMadeBy, passTokens } from '../auth/token-maker.js';
import type { Tokens } from '../auth/tokens.js';
import { lockPlace } from '../folders/places.js';
import { recordAccessChange } from '../items/events.js';
import type { Handover } from '../items/inheritance.js';
import { recordUserEvent } from '../users/events.js';
import { users } from '../users/tables.js';
import { uploadTickets } from './tables.js';
import { readTerms, type TicketInput } from './ticket-input.js';
import { isUnexpired, managesPlace, selectTickets, type UploadTicket } from './ticket-rows.js';

/** Makes, lists and revokes upload tickets, and tells what each allows. */
export class Tickets {
  private readonly byId: (id: string) => Promise<UploadTicket | undefined>;

  constructor(private readonly parts: { db: Db; tokens: Tokens; uploadPolicy: FileRule }) {
    const statement = selectTickets(parts.db, isAnyOfPlaceholder(uploadTickets.id, 'ids')).prepare('tickets');
    this.byId = batchedLookup(
      (ids) => statement.execute({ ids }),
      (ticket) => ticket.id,
    );
  }

  /** A spent ticket still stands for its holder, who may have missed an answer. */
  async confine(maker: Actor, id: string): Promise<Actor | undefined> {
    const ticket = await this.byId(id);
    return ticket?.isActive ? { ...maker, ticket } : undefined;
  }

  tokenOf({ id }: UploadTicket): string {
    return this.parts.tokens.secretOf('ticket', id);
  }

  create(actor: Actor, input: TicketInput): Promise<Outcome<UploadTicket>> {
    const terms = readTerms(input, this.parts.uploadPolicy);
    return this.parts.db.transaction(async (tx): Promise<Outcome<UploadTicket>> => {
      const place = await lockPlace(tx, actor, 'manage', {
        folderId: input.folderId,
        ownerId: input.ownerId,
        field: 'folderId',
        forOthers: 'make a ticket for someone else',
      });
      if (place.problems || terms.problems)
        return { problems: under(['input'], [...(place.problems ?? []), ...(terms.problems ?? [])]) };
      const wanted = new Date(Date.now() + input.expiresIn * 1000);
      const { id, createdAt, expiresAt } = await this.parts.tokens.issueShared(tx, actor, 'ticket', wanted);
      const row = { id, ...place.value, ...terms.value };
      await tx.insert(uploadTickets).values(row);
      await recordTicket(tx, actor, row, 'UPLOAD');
      return { value: { ...row, createdAt, expiresAt, isActive: true } };
    });
  }

  /** For whoever manages its folder, and for its maker. What it has stored stays. */
  async revoke(actor: Actor, id: string): Promise<Outcome<string>> {
    const { db } = this.parts;
    const revocable = or(isMadeBy(actor), managesPlace(actor, 'withTrash'));
    const [ticket] = isUuid(id) ? await selectTickets(db, and(eq(uploadTickets.id, id), revocable)) : [];
    if (!ticket) return { problems: [problems.notFound('id', 'upload ticket')] };
    await db.transaction(async (tx) => {
      const { count } = await tx.delete(tokens).where(eq(tokens.id, id));
      if (count > 0) await recordTicket(tx, actor, ticket, null);
    });
    return { value: id };
  }

  /** Those of one folder, or else those that the actor made or gets the files of. Newest first. */
  list(actor: Actor, request: PageRequest & { folderId?: string | null | undefined }): Listing<UploadTicket> {
    const { db } = this.parts;
    const { folderId } = request;
    const keyset = new Keyset<UploadTicket>(byCreation(tokens.createdAt), uploadTickets.id, true, request);
    if (folderId != null && !isUuid(folderId)) return emptyListing(keyset);
    const own = or(eq(uploadTickets.ownerId, actor.id), eq(tokens.userId, actor.id));
    const where = and(
      folderId == null ? own : eq(uploadTickets.folderId, folderId),
      managesPlace(actor, 'withTrash'),
    );
    return {
      count: () => db.$count(sql`${uploadTickets} join ${tokens} using (id)`, and(where, isUnexpired)),
      page: async () =>
        keyset.toPage(
          await selectTickets(db, and(where, keyset.where))
            .orderBy(...keyset.orderBy)
            .limit(keyset.limit),
        ),
    };
  }
}

/** The tickets that the user made for their own folders become the heir's. Those of a scoped token end with that. */
export async function handOverTickets(tx: Db, { userId, heirId, folderId }: Handover): Promise<void> {
  const owned = eq(uploadTickets.ownerId, userId);
  const ids = tx.select({ id: uploadTickets.id }).from(uploadTickets).where(owned);
  await passTokens(tx, ids, userId, heirId);
  await tx
    .update(uploadTickets)
    .set({ ownerId: heirId, folderId: sql`coalesce(${uploadTickets.folderId}, ${folderId})` })
    .where(owned);
}

/** A ticket for an owner's top is told of the owner, since that is no item. */
async function recordTicket(
  tx: Db,
  actor: Actor,
  { id, ownerId, folderId, title }: Pick<UploadTicket, 'id' | 'ownerId' | 'folderId' | 'title'>,
  access: 'UPLOAD' | null,
): Promise<void> {
  const details = { to: { kind: 'TICKET', id, name: title }, access };
  if (folderId) return recordAccessChange(tx, actor, [folderId], details);
  const [owner] = await tx.select().from(users).where(eq(users.id, ownerId));
  if (owner) await recordUserEvent(tx, actor, 'ACCESS_CHANGED', owner, details);
}
