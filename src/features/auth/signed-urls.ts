import { createHmac, createSecretKey, type KeyObject, timingSafeEqual } from 'node:crypto';
import { type Actor, limitedTokenOf } from '../../access/actor.js';
import { badRequest, RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';
import { encodeSegment } from '../../common/text.js';
import type { UserQueries } from '../users/queries.js';
import type { Tokens } from './tokens.js';

const longestExpiry = 7 * 86_400;

/**
 * The parameters that mean something in a signed URL. Any other is somebody else's, and is ignored. They are
 * signed in this order, whatever the URL's, so changing it ends the URLs that have been handed out.
 */
const signedNames = ['disposition', 'owner', 'search', 'v', 'by', 'as', 'listing', 'via', 'expires'] as const;

export type UrlParameters = { [Name in (typeof signedNames)[number]]?: string | undefined };

/** A URL that is as it was signed, and has not expired. */
export interface VerifiedUrl {
  segments: string[];
  query: URLSearchParams;
  secondsLeft: number;
}

/** URLs that carry their own permission. Paths are given as segments, not yet encoded. */
export class SignedUrls {
  private readonly key: KeyObject;

  constructor(
    signingKey: string,
    private readonly userQueries: UserQueries,
    private readonly tokens: Tokens,
  ) {
    this.key = createSecretKey(signingKey, 'base64url');
  }

  /** A path and query, good for at least `expiresIn` seconds. */
  sign(segments: string[], parameters: UrlParameters, expiresIn: number): string {
    if (expiresIn < 1 || expiresIn > longestExpiry) {
      throw badRequest(`"expiresIn" must be from 1 to ${longestExpiry} seconds (7 days).`);
    }
    // Rounded up, so that asking again gives the same URL and caches hit.
    const step = Math.min(Math.ceil(expiresIn / 4), 3600);
    const expires = Math.ceil((Date.now() / 1000 + expiresIn) / step) * step;
    const query = new URLSearchParams();
    for (const name of signedNames) {
      const value = name === 'expires' ? String(expires) : parameters[name];
      if (value !== undefined) query.set(name, value);
    }
    query.set('signature', this.signatureOf(segments, query));
    // A space written as + turns into a plus sign when a tool encodes the query again.
    return `/${segments.map(encodeSegment).join('/')}?${String(query).replaceAll('+', '%20')}`;
  }

  /** Throws unless the URL is as it was signed and still good. Returns the seconds it has left. */
  verify(segments: string[], query: URLSearchParams): number {
    const given = Buffer.from(query.getAll('signature').join());
    const expected = Buffer.from(this.signatureOf(segments, query));
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
      throw new RequestError('FORBIDDEN', msg('link.altered'));
    }
    const secondsLeft = Number(query.get('expires')) - Date.now() / 1000;
    if (!(secondsLeft > 0)) throw new RequestError('FORBIDDEN', msg('link.expired'));
    return Math.floor(secondsLeft);
  }

  /** Who made a verified URL, as they are now: it can do no more than its maker still may. */
  async findMaker(query: URLSearchParams): Promise<Actor | undefined> {
    const via = query.get('via');
    if (via !== null) return this.tokens.actorOfId(via);
    const user = await this.userQueries.byId(query.get('by') ?? '');
    return user?.suspendedAt ? undefined : user;
  }

  /** `findMaker`, or a refusal if they are gone or suspended, or their limited credential has ended. */
  async makerOf(query: URLSearchParams): Promise<Actor> {
    const maker = await this.findMaker(query);
    if (!maker) throw makerLostAccess();
    return maker;
  }

  private signatureOf(segments: string[], query: URLSearchParams): string {
    const signed: string[][] = [];
    for (const name of signedNames) for (const value of query.getAll(name)) signed.push([name, value]);
    return createHmac('sha256', this.key)
      .update(JSON.stringify([segments, signed]))
      .digest('base64url');
  }
}

/** Names a URL's maker. It outlives a login or an unscoped token, and ends with a limited credential. */
export function madeBy(actor: Actor): UrlParameters {
  const via = limitedTokenOf(actor);
  return via ? { via } : { by: actor.id };
}

/** Undoes what mail tools do to a link: `&amp;` for `&`, and their own parameters behind a second `?`. */
export function repairQuery(query: URLSearchParams): URLSearchParams {
  const repaired = new URLSearchParams();
  for (const [given, value] of query) {
    const name = given.replace(/^(amp;)+/i, '');
    // Only a search can hold a question mark of its own.
    repaired.append(name, name === 'search' ? value : value.replace(/\?.*/s, ''));
  }
  return repaired;
}

export function makerLostAccess(): RequestError {
  return new RequestError('FORBIDDEN', msg('link.makerLostAccess'));
}
