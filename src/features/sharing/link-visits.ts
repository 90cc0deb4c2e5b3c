import type { Column } from 'drizzle-orm';
import type { Actor } from '../../access/actor.js';
import { batchedLookup } from '../../common/batcher.js';
import { type Outcome, problems } from '../../common/errors/input-problems.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg, sentences } from '../../common/messages/message.js';
import type { Db } from '../../db/database.js';
import { isAnyOfPlaceholder } from '../../db/prepared.js';
import type { Attempts } from '../auth/attempts.js';
import { hashOf, type Tokens } from '../auth/tokens.js';
import { findLatest } from '../documents/series.js';
import type { Document } from '../documents/tables.js';
import { findItems, type Item } from '../items/selection.js';
import type { Passwords } from '../users/passwords.js';
import { type Link, selectLinks } from './link-rows.js';
import { links } from './tables.js';

export interface OpenedLink {
  /** The bearer token with which its holder reads the item. */
  token: string;
  holder: Actor;
  item: Item;
}

/** What the holder of a link can do. Nothing here is cached, and nothing but a guess at a password writes. */
export class LinkVisits {
  private readonly byId: (id: string) => Promise<Link | undefined>;
  private readonly byKeyHash: (hash: string) => Promise<Link | undefined>;

  constructor(
    private readonly parts: { db: Db; tokens: Tokens; passwords: Passwords; attempts: Attempts },
    areOn: boolean,
  ) {
    const by = (column: Column, keyOf: (link: Link) => string) => {
      const statement = selectLinks(parts.db, isAnyOfPlaceholder(column, 'keys')).prepare('links');
      return batchedLookup(
        async (keys) => (areOn ? (await statement.execute({ keys })).filter((link) => link.isShareable) : []),
        keyOf,
      );
    };
    this.byId = by(links.id, (link) => link.id);
    this.byKeyHash = by(links.keyHash, (link) => link.keyHash);
  }

  async confine(maker: Actor, id: string): Promise<Actor | undefined> {
    const link = await this.byId(id);
    return link && { ...maker, link: { id: link.itemId, ownerId: link.ownerId } };
  }

  /** The link with this key, or a refusal that does not say what became of it. */
  async require(key: string): Promise<Link> {
    const link = await this.byKeyHash(hashOf(key));
    if (!link) throw linkEnded();
    return link;
  }

  /** `address` is the client's, for the limit on guesses. */
  async open(address: string, key: string, password: string | undefined): Promise<Outcome<OpenedLink>> {
    const { db, tokens, passwords, attempts } = this.parts;
    const link = await this.byKeyHash(hashOf(key));
    if (link?.passwordHash) {
      if (!password) return { problems: [problems.linkNeedsPassword()] };
      await attempts.count(address, `link\n${link.id}`);
      if (!(await passwords.verify(password, link.passwordHash)))
        return { problems: [problems.wrongLinkPassword()] };
      await attempts.forgive(address, `link\n${link.id}`);
    }
    const holder = link && (await tokens.actorOfId(link.id));
    const item = holder && (await findItems(db, holder, 'view', [link.itemId])).get(link.itemId);
    if (!item) return { problems: [problems.linkEnded()] };
    return { value: { token: tokens.secretOf('link', link.id), holder, item } };
  }

  /** What a link's `fileUrl` serves. */
  async fileOf(link: Link): Promise<Document> {
    if (link.passwordHash) throw new RequestError('FORBIDDEN', msg('link.openItsPage'));
    const holder = await this.parts.tokens.actorOfId(link.id);
    const document =
      holder && (await findLatest(this.parts.db, holder, 'view', [link.itemId])).get(link.itemId);
    if (!document) throw linkEnded();
    return document;
  }
}

function linkEnded(): RequestError {
  return new RequestError('NOT_FOUND', sentences([msg('link.ended'), msg('link.askForNew')]));
}
