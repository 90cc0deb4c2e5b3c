import { createHash } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { eq, lte, sql } from 'drizzle-orm';
import { Refusal } from '../common/errors.js';
import type { Db } from '../db/database.js';
import { loginAttempts } from '../db/tables/credentials.js';

/** An address may be a whole office, so it gets this many accounts' worth of attempts. */
const accountsPerAddress = 10;

/**
 * Limits guesses at passwords, by account and address together and by address alone. There is no limit by
 * account alone: anyone could use it to lock the real user out.
 */
export class Attempts {
  constructor(
    private readonly db: Db,
    private readonly most: number,
    private readonly window: number,
  ) {}

  /** Counts before the password is checked, so that guesses sent at once cannot all slip through. */
  async count(address: string, account: string): Promise<void> {
    await this.countAgainst(keyOf(address, account), this.most);
    await this.countAgainst(keyOf(address), this.most * accountsPerAddress);
  }

  /** Takes back what `count` counted, after a right password. */
  async forgive(address: string, account: string): Promise<void> {
    await this.db.delete(loginAttempts).where(eq(loginAttempts.key, keyOf(address, account)));
    await this.db
      .update(loginAttempts)
      .set({ count: sql`greatest(${loginAttempts.count} - 1, 0)` })
      .where(eq(loginAttempts.key, keyOf(address)));
  }

  async forgiveAll(): Promise<void> {
    await this.db.delete(loginAttempts);
  }

  async removeExpired(): Promise<void> {
    await this.db.delete(loginAttempts).where(lte(loginAttempts.resetsAt, sql`now()`));
  }

  private async countAgainst(key: string, most: number): Promise<void> {
    const over = sql`${loginAttempts.resetsAt} <= now()`;
    const [row] = await this.db
      .insert(loginAttempts)
      .values({ key, count: 1, resetsAt: sql`now() + make_interval(secs => ${this.window / 1000})` })
      .onConflictDoUpdate({
        target: loginAttempts.key,
        set: {
          count: sql`case when ${over} then 1 else ${loginAttempts.count} + 1 end`,
          resetsAt: sql`case when ${over} then excluded.resets_at else ${loginAttempts.resetsAt} end`,
        },
      })
      .returning();
    if (!row || row.count <= most) return;
    const seconds = Math.max(1, Math.ceil((row.resetsAt.getTime() - Date.now()) / 1000));
    const wait = seconds > 90 ? `${Math.ceil(seconds / 60)} minutes` : `${seconds} s`;
    throw new Refusal('RATE_LIMITED', `Too many attempts. Try again in ${wait}.`, {
      retryAfterSeconds: seconds,
    });
  }
}

// Hashed, since people do type their password where their name belongs.
function keyOf(address: string, account?: string): string {
  return createHash('sha256')
    .update(JSON.stringify([networkOf(address), account]))
    .digest('hex');
}

/** One IPv6 customer has at least a /64 to choose addresses from. */
function networkOf(given: string): string {
  // Some proxies forward the client's port too, which is new with each connection.
  const address = given.replace(/^([\d.]+):\d+$|^\[(.*)](?::\d+)?$/, '$1$2');
  if (!isIPv6(address) || address.includes('.')) return address.replace(/^::ffff:/, '');
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join(':');
}
