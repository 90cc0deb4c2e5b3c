import { sql } from 'drizzle-orm';
import { type Actor, limitedTokenOf, limitOf } from '../../access/actor.js';
import type { Db } from '../../db/database.js';
import { acquireLocks, tryLocks } from '../../db/locks.js';
import { isAnyOfPlaceholder, preparedStatement } from '../../db/prepared.js';
import { tokens } from '../auth/tables.js';
import type { Usage } from '../users/quota.js';
import { users } from '../users/tables.js';
import { lockNameOf, type UploadKey } from './idempotency.js';

/** What to do about a lock that another transaction holds. */
export type LockMode = 'skip' | 'wait';

export interface Locks {
  owners: Map<string, Usage>;
  /** The owners, and the other users whose keys these are. */
  userIds: Set<string>;
  /** By `lockNameOf`. */
  keys: Set<string>;
  /** The roles of those who upload, if they are not suspended. */
  roles: Map<string, string | null>;
  /** Their tokens that have not been revoked. Limited ones are locked. */
  tokenIds: Set<string>;
}

function userLock(strength: 'no key update' | 'key share') {
  const statement = (ending: string) =>
    preparedStatement<{ id: string; quota: string | null; used: string }>(
      'lock_users',
      sql`select ${users.id}, ${users.storageQuota} as quota, ${users.storageUsed} as used from ${users}
        where ${isAnyOfPlaceholder(users.id, 'ids')} order by ${users.id} for ${sql.raw(strength + ending)}`,
    );
  return { skip: statement(' skip locked'), wait: statement('') };
}

const lockOwners = userLock('no key update');
const lockKeyUsers = userLock('key share');

const readCredentials = preparedStatement<{ id: string; role: string | null }>(
  'upload_credentials',
  sql`select id, active_role(id) as role from unnest((select ${sql.placeholder('userIds')}::uuid[])) as id
    union all select id, null from ${tokens} where ${isAnyOfPlaceholder(tokens.id, 'tokenIds')}`,
);

// Revoking one also deletes rows that a commit changes, so it must wait.
const tokenLock = (ending: string) =>
  preparedStatement<{ id: string }>(
    'lock_tokens',
    sql`select id from ${tokens} where ${isAnyOfPlaceholder(tokens.id, 'ids')} order by id for key share ${sql.raw(ending)}`,
  );
const lockTokens = { skip: tokenLock('skip locked'), wait: tokenLock('') };

/**
 * Locks keys, then owners, then those who upload for others with a key, whose deletion would otherwise meet the
 * commit half way. Deletions too lock users before their rows. What is missing from the result is held by another
 * transaction or, after waiting, gone.
 */
export async function lockForCommit(
  tx: Db,
  uploads: { actor: Actor; ownerId: string; key: UploadKey | undefined }[],
  mode: LockMode,
): Promise<Locks> {
  const keys = uploads.flatMap(({ key }) => key ?? []);
  const names = keys.map(lockNameOf);
  if (mode === 'wait') await acquireLocks(tx, names);
  const lockedKeys = new Set(mode === 'wait' ? names : await tryLocks(tx, names));

  const distinct = (idOf: (upload: (typeof uploads)[number]) => string | undefined) => [
    ...new Set(uploads.flatMap((upload) => idOf(upload) ?? [])),
  ];
  // In one round trip, and in this order: what was revoked while a lock was awaited counts.
  const [rows, credentials] = await Promise.all([
    lockOwners[mode](tx, { ids: distinct(({ ownerId }) => ownerId) }),
    readCredentials(tx, {
      userIds: distinct(({ actor }) => actor.id),
      tokenIds: distinct(({ actor }) => (limitOf(actor) ? undefined : actor.tokenId)),
    }),
  ]);
  const owners = new Map<string, Usage>();
  for (const { id, quota, used } of rows)
    owners.set(id, { storageQuota: quota === null ? null : Number(quota), storageUsed: Number(used) });

  const ids = keys.map(({ userId }) => userId).filter((id) => !owners.has(id));
  const others = ids.length > 0 ? await lockKeyUsers[mode](tx, { ids }) : [];
  const limited = distinct(({ actor }) => limitedTokenOf(actor));
  const lockedTokens = limited.length > 0 ? await lockTokens[mode](tx, { ids: limited }) : [];
  return {
    owners,
    userIds: new Set([...rows, ...others].map(({ id }) => id)),
    keys: lockedKeys,
    roles: new Map(credentials.map(({ id, role }) => [id, role])),
    tokenIds: new Set([...credentials, ...lockedTokens].map(({ id }) => id)),
  };
}
