import type { User } from '../db/tables/users.js';

type Usage = Pick<User, 'storageQuota' | 'storageUsed'>;

export class Quotas {
  constructor(readonly defaultQuota: number | undefined) {}

  /** Undefined is unlimited. */
  quotaOf(user: Pick<User, 'storageQuota'>): number | undefined {
    return user.storageQuota ?? this.defaultQuota;
  }

  /** `quickCommit` has the same rule in SQL. */
  roomOf(user: Usage): number {
    return Math.max((this.quotaOf(user) ?? Infinity) - user.storageUsed, 0);
  }
}
