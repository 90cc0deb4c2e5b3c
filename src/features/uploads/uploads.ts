import { isAdmin } from '../../access/access.js';
import { type Actor, limitedTokenOf } from '../../access/actor.js';
import {
  checkRequired,
  type Outcome,
  type Problem,
  problems,
  under,
} from '../../common/errors/input-problems.js';
import { RequestError } from '../../common/errors/request-errors.js';
import { msg } from '../../common/messages/message.js';
import type { Db } from '../../db/database.js';
import { credentialEnded } from '../../http/request.js';
import type { FileRule } from '../../intake/file-rule.js';
import type { MalwareScanner } from '../../intake/malware/scanner.js';
import { type ArrivedFile, OversizeFile, type SizeRule, StagedFile } from '../../intake/staged-file.js';
import type { Blobs } from '../../storage/blobs.js';
import type { DocumentQueries } from '../documents/queries.js';
import type { Document } from '../documents/tables.js';
import type { FolderQueries } from '../folders/queries.js';
import type { UserQueries } from '../users/queries.js';
import { explainQuota, type Quotas, type RoomChange } from '../users/quota.js';
import type { User } from '../users/tables.js';
import { accessChanged, type UploadResult } from './commit.js';
import type { CommitStep } from './commit-step.js';
import { findDestinations } from './destinations.js';
import { rowFor } from './document-row.js';
import { GroupCommit } from './group-commit.js';
import { isSameCall, maxKeyLength, recordLookup, type UploadKey, uploadKey } from './idempotency.js';
import { ownerFor } from './owner.js';
import { placementStep } from './placement.js';
import {
  asSent,
  checkChoices,
  checkFilesLeft,
  inputFor,
  narrowed,
  optionsFor,
  placerOf,
} from './restrictions.js';
import type { RecordedUpload } from './tables.js';
import {
  fingerprintOf,
  labelsOf,
  type UploadInput,
  type UploadOptions,
  validateMetadata,
  validateUpload,
} from './upload-input.js';

interface Parts {
  db: Db;
  blobs: Blobs;
  userQueries: UserQueries;
  documentQueries: DocumentQueries;
  folderQueries: FolderQueries;
  quotas: Quotas;
  scanner: MalwareScanner | undefined;
}

interface Call {
  actor: Actor;
  owner: User;
  options: UploadOptions;
  atomic: boolean;
  key: UploadKey | undefined;
}

/** The one way in: multipart, PUT, tus and WebDAV all end here, under the same rules. */
export class Uploads {
  /** What the call with this key stored, if there has been one. */
  readonly findRecord: (key: UploadKey) => Promise<RecordedUpload | undefined>;
  private readonly groupCommit: GroupCommit;
  private readonly steps: CommitStep[] = [placementStep];
  private readonly listeners: ((document: Document) => void)[] = [];

  constructor(
    private readonly parts: Parts,
    private readonly rule: FileRule,
  ) {
    this.findRecord = recordLookup(parts.db);
    this.groupCommit = new GroupCommit(parts.db, { quotas: parts.quotas, steps: this.steps });
  }

  /** `step` joins the transaction of every upload, after the steps that were added before it. */
  addCommitStep(step: CommitStep): void {
    this.steps.push(step);
  }

  /** `listener` is told of each new document, after its commit. */
  onStored(listener: (document: Document) => void): void {
    this.listeners.push(listener);
  }

  ruleFor(actor: Actor): FileRule {
    return narrowed(this.rule, actor.ticket);
  }

  /** Asked before any byte is kept. It has problems if the call is bound to fail, whatever its files. */
  async admit(
    actor: Actor,
    given: UploadOptions,
    { changes = [], filesNeeded = 1 }: { changes?: readonly RoomChange[]; filesNeeded?: number } = {},
  ): Promise<Outcome<SizeRule & { owner: User }>> {
    const { owner, key, found } = await this.readOptions(actor, given);
    if (!owner) return { problems: found };
    const { maxFileSize } = this.ruleFor(actor);
    const allowed = changes.filter((change) => (change === 'newQuota' ? isAdmin(actor) : !actor.ticket));
    const room = this.parts.quotas.roomAfter(owner, allowed);
    const spent = checkFilesLeft(actor, filesNeeded);
    if (room === Infinity && spent.length === 0) return { value: { owner, maxFileSize } };
    const isRetry = key && (await this.findRecord(key));
    // A retry stores nothing, and its hash is enough to tell whether it is a true one.
    if (isRetry) return { value: { owner, maxFileSize, budget: { remaining: 0 }, needsHash: true } };
    return spent.length > 0
      ? { problems: spent }
      : { value: { owner, maxFileSize, budget: { remaining: room } } };
  }

  /** Whose the document would be, and what stands in its way whatever its bytes. For those who can ask before sending them. */
  async foresee(
    actor: Actor,
    input: Omit<UploadInput, 'file'>,
    filename: string,
    given: UploadOptions,
  ): Promise<{ owner: User | undefined; problems: Problem[] }> {
    const { options, owner, key, found } = await this.readOptions(actor, given);
    found.push(...checkChoices(actor, input), ...validateMetadata(input, filename));
    const spent = checkFilesLeft(actor, 1);
    const mayClash = input.replaces != null || options.ifExists === 'FAIL' || spent.length > 0;
    // A retry would clash with its own first try.
    if (owner && found.length === 0 && mayClash && !(key && (await this.findRecord(key)))) {
      const { name } = labelsOf(input, filename);
      found.push(...spent);
      await findDestinations(this.parts.db, [
        { actor: placerOf(actor), ownerId: owner.id, options, input, name, problems: found },
      ]);
    }
    return { owner, problems: found };
  }

  /** If `atomic`, one bad file stores nothing. Resolves only once bytes and rows are durable. */
  async store(
    actor: Actor,
    sent: UploadInput[],
    atomic: boolean,
    given: UploadOptions,
  ): Promise<UploadResult> {
    const { options, owner, key, found } = await this.readOptions(actor, given);
    if (sent.length === 0) found.push(problems.noFiles());
    if (!owner || found.length > 0) return { documents: [], problems: found };
    const chosen = sent.flatMap((input, index) =>
      under(['files', String(index)], checkChoices(actor, input)),
    );
    if (chosen.length > 0) return { documents: [], problems: chosen };
    const inputs = sent.map((input) => inputFor(actor, input));
    const result = await this.storeOnce({ actor, owner, options, atomic, key }, inputs);
    return { ...result, problems: explainQuota(result.problems, owner, actor) };
  }

  private async storeOnce(
    { actor, owner, options, atomic, key }: Call,
    inputs: UploadInput[],
  ): Promise<UploadResult> {
    const fingerprints = key ? inputs.map((input) => fingerprintOf(owner.id, input, options)) : [];
    const earlier = key && (await this.findRecord(key));
    if (earlier) return this.replay(actor, earlier, inputs, fingerprints);
    const found = under(
      ['files', String(actor.ticket?.filesLeft)],
      checkFilesLeft(actor, atomic ? inputs.length : 1),
    );
    if (found.length > 0) return { documents: [], problems: found };

    const [rule, room] = [this.ruleFor(actor), this.parts.quotas.roomOf(owner)];
    const validFiles = inputs.flatMap((input, index) => {
      if (!input.file) throw accessChanged();
      const isExempt =
        options.acceptsPlaceholder && input.file instanceof StagedFile && input.file.size === 0;
      const ownRule = isExempt ? { ...rule, allowEmptyFiles: true, allowedTypes: undefined } : rule;
      const checked = validateUpload(ownRule, input, withRoomLeft(input.file, room));
      found.push(...under(['files', String(index)], checked.problems));
      return checked.valid ? [{ index, input, ...checked.valid }] : [];
    });
    const isHopeless = () => atomic && found.length > 0;
    const scans = isHopeless() ? [] : await this.parts.scanner?.check(actor.id, validFiles);
    const cleanFiles = validFiles.filter(({ index }, at) => {
      found.push(...under(['files', String(index)], scans?.[at]));
      return !scans?.[at]?.length;
    });
    if (cleanFiles.length === 0 || isHopeless()) return { documents: [], problems: found };

    return this.parts.blobs.place(cleanFiles, async (placed, keep) => {
      const outcome = await this.groupCommit.commit({
        actor,
        ownerId: owner.id,
        options,
        atomic,
        files: placed.map((file) => ({
          index: file.index,
          input: file.input,
          row: rowFor(actor, owner.id, file, file.input),
        })),
        problems: found,
        key,
        fingerprints,
      });
      if ('documentIds' in outcome) return this.replay(actor, outcome, inputs, fingerprints);
      for (const document of outcome.documents) {
        keep(document.blobKey);
        for (const listener of this.listeners) listener(document);
      }
      return outcome;
    });
  }

  private async readOptions(actor: Actor, given: UploadOptions) {
    const { options, problems: found } = optionsFor(actor, given);
    const { idempotencyKey, keySource = 'client' } = options;
    const { value: owner, problems: noOwner = [] } = await ownerFor(this.parts, placerOf(actor), options);
    // Why a ticket's folder is refused is not for its holder to know.
    if (actor.ticket && !owner) throw new RequestError('UNAUTHENTICATED', credentialEnded);
    found.push(
      ...noOwner,
      ...(idempotencyKey == null ? [] : checkRequired('idempotencyKey', idempotencyKey, maxKeyLength)),
    );
    const holder = keySource === 'client' ? limitedTokenOf(actor) : undefined;
    const key = idempotencyKey == null ? undefined : uploadKey(actor.id, keySource, idempotencyKey, holder);
    return { options, owner: found.length > 0 ? undefined : owner, key, found };
  }

  private async replay(
    actor: Actor,
    record: RecordedUpload,
    inputs: UploadInput[],
    fingerprints: (string | null)[],
  ): Promise<UploadResult> {
    if (!isSameCall(record, fingerprints)) return { documents: [], problems: [problems.keyReused()] };
    const lookups = await Promise.all(
      record.documentIds.map((id) => this.parts.documentQueries.getWithTrash(actor, id)),
    );
    const shown = actor.ticket ? asSent(lookups, inputs, record.problems) : lookups;
    const documents = shown.filter((document) => document !== undefined);
    return {
      documents,
      problems: [
        ...record.problems,
        ...(documents.length < lookups.length ? [problems.storedThenDeleted()] : []),
      ],
    };
  }
}

/** A file may have been dropped at the most room that its request could make, which is not the room there is. */
function withRoomLeft(file: ArrivedFile, room: number): ArrivedFile {
  if (!(file instanceof OversizeFile) || file.broke !== 'budget') return file;
  if (file.whole && file.whole.size <= room) throw new RequestError('UNAVAILABLE', msg('upload.keyExpired'));
  return new OversizeFile(file.filename, 'budget', file.whole ? room : Math.min(file.limit, room));
}

/** The problems of a call with one file, without the list around it. */
export function forSingleFile(found: Problem[]): Problem[] {
  return found.map((problem) =>
    problem.field[0] === 'files' ? { ...problem, field: problem.field.slice(2) } : problem,
  );
}
