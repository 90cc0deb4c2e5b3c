import { createHmac, createSecretKey, type KeyObject, timingSafeEqual } from 'node:crypto';
import { badRequest, Refusal } from '../common/errors.js';
import type { User } from '../db/tables/users.js';
import type { UserDirectory } from '../users/directory.js';

const longestExpiry = 7 * 86_400;

export type UrlParameters = Record<string, string | undefined>;

/** URLs that carry their own permission. Paths are given as segments, not yet encoded. */
export class SignedUrls {
  private readonly key: KeyObject;

  constructor(
    signingKey: string,
    private readonly directory: UserDirectory,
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
    for (const [name, value] of Object.entries(parameters)) if (value !== undefined) query.set(name, value);
    query.set('expires', String(expires));
    query.set('signature', this.signatureOf(segments, query));
    return `/${segments.map(encodeSegment).join('/')}?${query}`;
  }

  /** Throws unless the URL is as it was signed and still good. Returns the seconds it has left. */
  verify(segments: string[], query: URLSearchParams): number {
    const given = Buffer.from(query.get('signature') ?? '');
    const expected = Buffer.from(this.signatureOf(segments, query));
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
      throw new Refusal('FORBIDDEN', 'This link is not valid: it was altered or cut short.');
    }
    const secondsLeft = Number(query.get('expires')) - Date.now() / 1000;
    if (!(secondsLeft > 0)) throw new Refusal('FORBIDDEN', 'This link has expired. Ask for a new one.');
    return Math.floor(secondsLeft);
  }

  /** The user named by a verified URL's `by`, as they are now: a link can do no more than its maker still may. */
  async makerOf(query: URLSearchParams): Promise<User> {
    const maker = await this.directory.byId(query.get('by') ?? '');
    if (!maker) throw makerLostAccess();
    return maker;
  }

  private signatureOf(segments: string[], query: URLSearchParams): string {
    const signed = [...query].filter(([name]) => name !== 'signature');
    return createHmac('sha256', this.key)
      .update(JSON.stringify([segments, signed]))
      .digest('base64url');
  }
}

export function makerLostAccess(): Refusal {
  return new Refusal('FORBIDDEN', 'This link no longer works: whoever made it has lost access.');
}

/** Also escapes what encodeURIComponent spares but shells, Markdown and RFC 8187 do not. */
export function encodeSegment(text: string): string {
  return encodeURIComponent(text).replace(
    /['()*!]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
