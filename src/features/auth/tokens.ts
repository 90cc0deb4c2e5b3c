import { createHash, createHmac, randomBytes } from 'node:crypto';
import { and, type Column, eq, lte, ne } from 'drizzle-orm';
import { v7 as newId } from 'uuid';
import type { Actor } from '../../access/actor.js';
import { batchedLookup } from '../../common/batcher.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { isUuid } from '../../common/text.js';
import type { Db } from '../../db/database.js';
import { isAnyOfPlaceholder } from '../../db/prepared.js';
import { credentialEnded } from '../../http/request.js';
import { folders } from '../folders/tables.js';
import { type User, users } from '../users/tables.js';
import { type Token, tokens } from './tables.js';

export interface IssuedToken extends Token {
  /** What is stored is its hash. */
  secret: string;
}

/** The tokens that are handed to people without an account. */
type SharedKind = 'link' | 'ticket';

/** Confines the maker of such a token to what it is for. Undefined if it no longer works. */
type Confine = (maker: Actor, tokenId: string) => Promise<Actor | undefined>;

interface Found {
  user: User;
  token: Token;
  folderOwnerId: string | null;
}

export const day = 86_400_000;
const prefix = 'holdall_';

/** The expiry of what does not expire. */
export const never = new Date('9999-01-01T00:00:00Z');

/** Issues logins, API tokens, links and tickets, and tells whom they stand for. */
export class Tokens {
  private readonly byHash: (hash: string) => Promise<Found | undefined>;
  private readonly byId: (id: string) => Promise<Found | undefined>;
  private readonly kinds = new Map<Token['kind'], Confine>([
    ['login', async (actor) => actor],
    ['api', async (actor) => actor],
  ]);

  constructor(
    private readonly db: Db,
    private readonly signingKey: string,
  ) {
    const by = (column: Column, keyOf: (token: Token) => string) => {
      const statement = db
        .select({ user: users, token: tokens, folderOwnerId: folders.ownerId })
        .from(tokens)
        .innerJoin(users, eq(users.id, tokens.userId))
        .leftJoin(folders, eq(folders.id, tokens.scopeFolderId))
        .where(isAnyOfPlaceholder(column, 'keys'))
        .prepare('callers_by_token');
      return batchedLookup(
        (keys) => statement.execute({ keys }),
        (row) => keyOf(row.token),
      );
    };
    this.byHash = by(tokens.hash, (token) => token.hash);
    this.byId = by(tokens.id, (token) => token.id);
  }

  addKind(kind: SharedKind, confine: Confine): void {
    this.kinds.set(kind, confine);
  }

  /** Never cached, so that a revocation holds at once on every server. */
  async actorOf(secret: string): Promise<Actor | undefined> {
    return secret.startsWith(prefix) ? this.standsFor(await this.byHash(hashOf(secret))) : undefined;
  }

  /** `actorOf`, where a login, a link or a ticket will not do. */
  async actorOfApiToken(secret: string): Promise<Actor | undefined> {
    const found = secret.startsWith(prefix) ? await this.byHash(hashOf(secret)) : undefined;
    return found?.token.kind === 'api' ? this.standsFor(found) : undefined;
  }

  /** For a caller who has shown in another way that they have the token. */
  async actorOfId(id: string): Promise<Actor | undefined> {
    return isUuid(id) ? this.standsFor(await this.byId(id)) : undefined;
  }

  issue(
    db: Db,
    token: Pick<Token, 'userId' | 'kind' | 'name'> & Partial<Pick<Token, 'scopeAccess' | 'scopeFolderId'>>,
    lifetime: number,
  ): Promise<IssuedToken> {
    const secret = `${prefix}${token.scopeAccess ? 'scoped.' : ''}${randomBytes(32).toString('base64url')}`;
    const createdAt = new Date();
    const expiresAt = new Date(createdAt.getTime() + lifetime);
    const unscoped = { scopeAccess: null, scopeFolderId: null, parentId: null };
    return insert(db, { ...unscoped, ...token, id: newId(), createdAt, expiresAt }, secret);
  }

  /** The maker must be locked. If they act through a scoped token, the new one ends with that. */
  async issueShared(tx: Db, maker: Actor, kind: SharedKind, expiresAt: Date): Promise<IssuedToken> {
    const [parent] =
      maker.scope && maker.tokenId
        ? await tx.select().from(tokens).where(eq(tokens.id, maker.tokenId)).for('key share')
        : [];
    if ((maker.scope && !parent) || (await tx.$count(users, eq(users.id, maker.id))) === 0)
      throw new RequestError('UNAUTHENTICATED', credentialEnded);
    const id = newId();
    const token = {
      id,
      kind,
      name: '',
      userId: maker.id,
      parentId: parent?.id ?? null,
      scopeAccess: parent?.scopeAccess ?? null,
      scopeFolderId: parent?.scopeFolderId ?? null,
      createdAt: new Date(),
      expiresAt: parent && parent.expiresAt < expiresAt ? parent.expiresAt : expiresAt,
    };
    return insert(tx, token, this.secretOf(kind, id));
  }

  secretOf(kind: SharedKind, id: string): string {
    return `${prefix}${kind}.${this.derive(kind, id)}`;
  }

  /** A secret that can be shown again, without being stored. */
  derive(purpose: string, id: string): string {
    const hmac = createHmac('sha256', Buffer.from(this.signingKey, 'base64url'));
    return hmac.update(`${purpose} ${id}`).digest().subarray(0, 18).toString('base64url');
  }

  /** Tells whether there was a login to end: an API token is not one. */
  async endLogin({ tokenId }: Actor): Promise<boolean> {
    if (tokenId === undefined) return false;
    const ended = await this.db
      .delete(tokens)
      .where(and(eq(tokens.id, tokenId), eq(tokens.kind, 'login')))
      .returning();
    return ended.length > 0;
  }

  async endLoginsOf(db: Db, userId: string, exceptTokenId?: string): Promise<void> {
    const others = exceptTokenId === undefined ? undefined : ne(tokens.id, exceptTokenId);
    await db.delete(tokens).where(and(eq(tokens.userId, userId), eq(tokens.kind, 'login'), others));
  }

  async removeExpired(): Promise<void> {
    await this.db.delete(tokens).where(lte(tokens.expiresAt, new Date()));
  }

  private async standsFor(found: Found | undefined): Promise<Actor | undefined> {
    if (!found || found.user.suspendedAt || found.token.expiresAt.getTime() <= Date.now()) return undefined;
    const { user, token, folderOwnerId: ownerId } = found;
    const folder = token.scopeFolderId && ownerId ? { id: token.scopeFolderId, ownerId } : undefined;
    const scope = token.scopeAccess ? { access: token.scopeAccess, folder } : undefined;
    const apiTokenName = token.kind === 'api' ? token.name : undefined;
    return this.kinds.get(token.kind)?.({ tokenId: token.id, apiTokenName, scope, ...user }, token.id);
  }
}

export function isOfKind(secret: string | undefined, kind: SharedKind): boolean {
  return secret?.startsWith(`${prefix}${kind}.`) ?? false;
}

async function insert(db: Db, token: Omit<Token, 'hash'>, secret: string): Promise<IssuedToken> {
  const row = { ...token, hash: hashOf(secret) };
  await db.insert(tokens).values(row);
  return { ...row, secret };
}

/**
 * A secret is too long to guess, so a fast hash is enough. That of a limited token, which has a dot, is hashed
 * another way: a server of version 0.1.0 would take it for one that can do everything.
 */
export function hashOf(secret: string): string {
  return createHash('sha256')
    .update(secret.includes('.') ? `limited ${secret}` : secret)
    .digest('hex');
}
