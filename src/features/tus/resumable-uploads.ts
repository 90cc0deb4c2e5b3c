import type { Readable } from 'node:stream';
import { type Actor, limitedTokenOf } from '../../access/actor.js';
import { finishesWithin } from '../../common/async.js';
import { type Problem, problems } from '../../common/errors/input-problems.js';
import { RequestError } from '../../common/errors/request-errors.js';
import type { FreeSpace } from '../../common/free-space.js';
import type { Logger } from '../../common/logger.js';
import { msg, sentences, sizeOf } from '../../common/messages/message.js';
import { cleanLine } from '../../common/text.js';
import type { Db } from '../../db/database.js';
import { cleanFileName } from '../../intake/file-name.js';
import { requestTooLarge } from '../../intake/limits.js';
import { sniffLength } from '../../intake/sniff.js';
import type { Staging } from '../../intake/staging.js';
import type { Blobs } from '../../storage/blobs.js';
import type { DocumentQueries } from '../documents/queries.js';
import { placementNames, readTextArguments } from '../uploads/text-arguments.js';
import { labelsOf } from '../uploads/upload-input.js';
import type { Uploads } from '../uploads/uploads.js';
import { explainQuota, type Quotas } from '../users/quota.js';
import { Finisher, finishStep, type Sender, uploadOptionsOf } from './finisher.js';
import { noSuchUpload, pastTheEnd, UploadRefused } from './protocol-errors.js';
import { type Unfinished, UploadRecords } from './records.js';
import type { ResumableUpload } from './tables.js';
import { type Append, Transfer } from './transfer.js';

/** What a client says of a file before it sends any of it. */
interface UploadCreation {
  id: string;
  size: number;
  /** `filename`, `filetype`, `description`, `sha256` and `ownerId` are read, and `placementNames`. */
  claims: Record<string, string | null>;
  metadata: string | undefined;
}

interface Parts {
  db: Db;
  blobs: Blobs;
  staging: Staging;
  space: FreeSpace;
  uploads: Uploads;
  quotas: Quotas;
  documentQueries: DocumentQueries;
  log: Logger;
}

interface Settings {
  resumableLifetime: number;
  maxRequestSize: number;
  /** Then the pieces and the file that is joined from them are on the same disk for a moment. */
  storeIsLocal: boolean;
}

const maxUnfinished = 100;
/** Beyond the files that a ticket has left, for uploads that were given up. */
const spareForTicket = 5;
/** Well within the minute after which proxies tend to give up on an answer. */
const timeout = 20_000;

/** Uploads that take several requests, to any of the servers. */
export class ResumableUploads {
  private readonly records: UploadRecords;
  private readonly finisher: Finisher;
  private readonly transfers = new Set<Transfer>();

  constructor(
    private readonly parts: Parts,
    private readonly settings: Settings,
  ) {
    this.records = new UploadRecords(parts.db, parts.blobs, settings.resumableLifetime);
    this.finisher = new Finisher(parts, this.records);
    parts.uploads.addCommitStep(finishStep(this.records));
  }

  /** Refuses whatever can be refused without the bytes. */
  async begin(actor: Actor, { id, size, claims, metadata }: UploadCreation): Promise<ResumableUpload> {
    const { uploads, quotas, space } = this.parts;
    const filename = cleanFileName(claims.filename ?? '');
    const placement = new URLSearchParams();
    for (const name of placementNames) if (claims[name]) placement.set(name, claims[name]);
    const given = readTextArguments(placement);
    const input = { ...given.input, description: claims.description, sha256: claims.sha256 };
    const labels = labelsOf(input, filename);
    const { owner, problems: foreseen } = await uploads.foresee(actor, input, filename, {
      ...given.options,
      ownerId: claims.ownerId,
    });
    const { maxFileSize, allowEmptyFiles } = uploads.ruleFor(actor);
    const found = [
      ...(size > maxFileSize ? [problems.fileTooLarge(labels.name, maxFileSize)] : []),
      ...(size === 0 && !allowEmptyFiles ? [problems.fileEmpty(filename)] : []),
      ...given.problems,
      ...foreseen,
    ];
    if (!owner || found.length > 0) throw new UploadRefused(found);

    const declaredType = cleanLine(claims.filetype ?? '') || null;
    const sha256 = input.sha256?.trim() ?? null;
    const upload = await this.records.add(
      {
        id,
        senderId: actor.id,
        tokenId: limitedTokenOf(actor) ?? null,
        ownerId: owner.id,
        placement: String(placement),
        ...labels,
        declaredType,
        sha256,
        metadata: metadata ?? null,
        size,
      },
      (locked, others) => {
        const refusals = checkRoom(labels.name, size, quotas.roomOf(locked), others);
        if (refusals.length > 0) throw new UploadRefused(explainQuota(refusals, locked, actor));
        checkUnfinished(actor, others);
      },
    );
    if (!upload) throw new UploadRefused([problems.notFound('ownerId', 'user')]);
    await space.claim(this.settings.storeIsLocal ? 2 * size : size).catch(async (error) => {
      await this.records.remove(id);
      throw error;
    });
    return upload;
  }

  /** Another's upload looks like none, even to an admin; so does one whose document has been deleted. */
  async get(actor: Actor, id: string): Promise<ResumableUpload> {
    const upload = await this.records.find(id);
    if (upload?.senderId !== actor.id || upload.tokenId !== (limitedTokenOf(actor) ?? null))
      throw noSuchUpload();
    if (upload.documentId && !(await this.parts.documentQueries.getWithTrash(actor, upload.documentId)))
      throw noSuchUpload();
    return upload;
  }

  /** Where to go on from. An upload that has all its bytes comes back only as a document. */
  async status(sender: Sender, id: string): Promise<ResumableUpload> {
    const actor = await sender();
    await this.get(actor, id);
    // The connection that the client has given up on may still look alive from here.
    const transfers = [...this.transfers].filter((transfer) => transfer.upload.id === id);
    const status = Promise.all(transfers.map((transfer) => transfer.flush()))
      .then(async () => this.finishIfWhole(sender, await this.get(actor, id)))
      .then(() => this.get(actor, id));
    if (await finishesWithin(status, timeout)) return status;
    status.catch((err) => this.parts.log.warn({ err, uploadId: id }, 'An upload could not be finished'));
    throw new RequestError('UNAVAILABLE', msg('upload.stillStoring'), { retryAfterSeconds: 1 });
  }

  /** Adds `body` at the upload's end. If the body breaks off, what came of it is kept. */
  async receive(sender: Sender, upload: ResumableUpload, body: Readable): Promise<ResumableUpload> {
    const { uploads, staging } = this.parts;
    const left = upload.size - upload.received;
    // Other uploads may have used the room meanwhile. This one stays, to go on when there is room again.
    const actor = await sender();
    const { value: rule, problems: refusals } = await uploads.admit(actor, uploadOptionsOf(upload));
    if (refusals && left > 0) throw new UploadRefused(refusals);
    const room = rule?.budget?.remaining ?? Infinity;
    if (rule && left > 0 && upload.size > room)
      throw new UploadRefused(explainQuota([problems.quotaExceeded(upload.name, room)], rule.owner, actor));

    const fileRule = uploads.ruleFor(actor);
    const typeKnownAt = fileRule.allowedTypes && upload.size > sniffLength ? sniffLength : 0;
    const append: Append = async (before, piece) => {
      await sender();
      const after = await this.records.append(before, piece);
      if (after.received === typeKnownAt) await this.finisher.checkType(after, fileRule);
      return after;
    };
    const { maxRequestSize } = this.settings;
    const transfer = new Transfer(staging, upload, body, {
      most: Math.min(left, maxRequestSize),
      exceeded: () => (left > maxRequestSize ? requestTooLarge(maxRequestSize) : pastTheEnd()),
    });
    this.transfers.add(transfer);
    return transfer.run(append, typeKnownAt).finally(() => this.transfers.delete(transfer));
  }

  async finishIfWhole(sender: Sender, upload: ResumableUpload): Promise<ResumableUpload> {
    const due = upload.received === upload.size && upload.documentId === null;
    return due ? this.finisher.finish(sender, upload) : upload;
  }

  /** A finished upload's document stays. */
  async cancel(actor: Actor, id: string): Promise<void> {
    await this.records.remove((await this.get(actor, id)).id);
  }

  async removeExpired(): Promise<void> {
    // An upload can outlive its idempotency key, so what the key knows is copied over in good time.
    for (const upload of await this.records.awaitingFinish()) await this.finisher.recover(upload);
    await this.records.removeExpired();
  }
}

function checkRoom(name: string, size: number, room: number, others: Unfinished): Problem[] {
  if (size > room) return [problems.quotaExceeded(name, room)];
  if (size <= room - others.size) return [];
  const problem = problems.quotaExceeded(name, Math.max(room - others.size, 0));
  const held = msg('quota.heldByUnfinished', { size: sizeOf(others.size) });
  return [{ ...problem, detailed: sentences([problem.detailed, held]) }];
}

function checkUnfinished({ ticket }: Actor, others: Unfinished): void {
  const most = Math.min(maxUnfinished, (ticket?.filesLeft ?? Infinity) + spareForTicket);
  if (others.count < most) return;
  const message = msg('upload.tooManyUnfinished', { most });
  throw new RequestError('RATE_LIMITED', message);
}
