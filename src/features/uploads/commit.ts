import { type Problem, problems, under } from '../../common/errors/input-problems.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';
import type { Db } from '../../db/database.js';
import { type Pipeline, pipelinedTransaction } from '../../db/pipelined-transaction.js';
import { credentialEnded } from '../../http/request.js';
import type { Document } from '../documents/tables.js';
import type { Quotas } from '../users/quota.js';
import { type LockMode, type Locks, lockForCommit } from './commit-locks.js';
import type { CommitStep, PendingFile, Upload } from './commit-step.js';
import { findRecords, lockNameOf, saveRecords, type UploadKey } from './idempotency.js';
import { insertUploads } from './insert.js';
import type { RecordedUpload } from './tables.js';

export interface CommitRequest extends Upload<Omit<PendingFile, 'problems'>> {
  /** Those of the call's invalid files. */
  problems: Problem[];
  key: UploadKey | undefined;
  fingerprints: RecordedUpload['fingerprints'];
}

export interface UploadResult {
  documents: Document[];
  /** Those of a file are under `files` and its index. */
  problems: Problem[];
}

/** A record is that of an earlier call with the key. `locked`: nothing was done, for want of a lock. */
export type CommitOutcome = UploadResult | RecordedUpload | 'locked' | { error: unknown };

export interface CommitRules {
  quotas: Quotas;
  steps: readonly CommitStep[];
}

/** Rolls the transaction back, so that an upload which stores nothing leaves nothing that a step wrote for it. */
export class NothingStored extends Error {
  constructor(readonly result: UploadResult) {
    super('An upload was refused');
  }
}

export function accessChanged(): RequestError {
  return new RequestError('UNAVAILABLE', msg('access.changedDuringUpload'));
}

/** The one transaction that stores uploads. The owners stay locked to its end, so nothing slips past a quota. */
export function commitUploads(
  db: Db,
  rules: CommitRules,
  requests: CommitRequest[],
  mode: LockMode,
): Promise<Map<CommitRequest, CommitOutcome>> {
  return pipelinedTransaction(db, {
    async read(tx) {
      const locks = await lockForCommit(tx, requests, mode);
      return { locks, outcomes: await settleWithoutWriting(tx, requests, locks, mode) };
    },
    async write(tx, { locks, outcomes }, pipeline) {
      const unsettled = requests.filter((request) => !outcomes.has(request));
      if (unsettled.length === 0) return outcomes;
      return new Map([...outcomes, ...(await writeUploads(tx, pipeline, rules, unsettled, locks))]);
    },
  });
}

async function writeUploads(
  tx: Db,
  pipeline: Pipeline,
  { quotas, steps }: CommitRules,
  requests: CommitRequest[],
  locks: Locks,
): Promise<Map<CommitRequest, UploadResult>> {
  const pending = requests.map((request) => {
    const files = request.files.map(
      ({ index, input, row }): PendingFile => ({ index, input, row: { ...row }, problems: [] }),
    );
    return { request, ...request, files };
  });
  for (const step of steps) await step.beforePlacement?.(tx, pending);
  const afterQuota = [];
  for (const step of steps) afterQuota.push(await step.beforeQuota?.(tx, pending));
  const rooms = new Map([...locks.owners].map(([id, usage]) => [id, quotas.roomOf(usage)]));
  for (const { ownerId, files } of pending) rooms.set(ownerId, applyQuota(files, rooms.get(ownerId) ?? 0));
  for (const finishStep of afterQuota) await finishStep?.();

  const results = new Map<CommitRequest, UploadResult>();
  const accepted = pending.map((upload) => {
    const refusals = upload.files.flatMap((file) => under(['files', String(file.index)], file.problems));
    const found = [...upload.problems, ...refusals];
    const files = upload.files
      .filter((file) => file.problems.length === 0)
      .map(({ input, row, existing }) => ({ input, document: existing ?? row }));
    // Its key is not recorded either, so that the call may be put right and sent again.
    if (files.length === 0 || (upload.atomic && found.length > 0))
      throw new NothingStored({ documents: [], problems: found });
    results.set(upload.request, { documents: files.map((file) => file.document), problems: found });
    return { ...upload, files, problems: found };
  });

  const rows = pending.flatMap(({ actor, files }) =>
    files.filter(isToBeStored).map(({ row }) => ({ actor, row })),
  );
  const records = accepted.flatMap(({ key, fingerprints, files, problems }) => {
    const documentIds = files.map((file) => file.document.id);
    return key ? { ...key, result: { fingerprints, documentIds, problems } } : [];
  });
  await pipeline(
    () => insertUploads(tx, rows),
    () => saveRecords(tx, records),
  );
  for (const step of steps) await step.afterInsert?.(tx, accepted);
  return results;
}

/** The outcomes of the requests that lack a lock, a user or a credential, or that repeat a stored call. */
async function settleWithoutWriting(
  tx: Db,
  requests: CommitRequest[],
  locks: Locks,
  mode: LockMode,
): Promise<Map<CommitRequest, CommitOutcome>> {
  const unusedKeys = new Set(locks.keys);
  const records = await findRecords(
    tx,
    requests.flatMap(({ key }) => key ?? []),
  );

  function outcomeOf({ actor, ownerId, key }: CommitRequest): CommitOutcome | undefined {
    const record = key && records.get(key);
    if (record) return record;
    if (!locks.owners.has(ownerId))
      return mode === 'skip' ? 'locked' : { documents: [], problems: [problems.notFound('ownerId', 'user')] };
    if (key && !locks.userIds.has(key.userId)) return mode === 'skip' ? 'locked' : { error: accessChanged() };
    const role = locks.roles.get(actor.id);
    if (!role || (actor.tokenId && !locks.tokenIds.has(actor.tokenId)))
      return mode === 'skip' ? 'locked' : { error: new RequestError('UNAUTHENTICATED', credentialEnded) };
    if (role !== actor.role && actor.id !== ownerId) return { error: accessChanged() };
    if (!key) return undefined;
    // Of two calls with one key, the second waits for a later transaction, which sees what became of the first.
    return unusedKeys.delete(lockNameOf(key)) ? undefined : 'locked';
  }

  const outcomes = new Map<CommitRequest, CommitOutcome>();
  for (const request of requests) {
    const outcome = outcomeOf(request);
    if (outcome) outcomes.set(request, outcome);
  }
  return outcomes;
}

function isToBeStored(file: PendingFile): boolean {
  return file.problems.length === 0 && !file.existing;
}

/** Refuses each file that does not fit after those before it, and returns the room that is left. */
function applyQuota(files: PendingFile[], room: number): number {
  let left = room;
  for (const file of files) {
    if (!isToBeStored(file)) continue;
    if (file.row.size > left) file.problems.push(problems.quotaExceeded(file.row.name, left));
    else left -= file.row.size;
  }
  return left;
}
