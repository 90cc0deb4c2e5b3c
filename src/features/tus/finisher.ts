import { Readable } from 'node:stream';
import type { Actor } from '../../access/actor.js';
import { applyRule, type FileRule } from '../../intake/file-rule.js';
import type { StagedFile } from '../../intake/staged-file.js';
import type { Staging } from '../../intake/staging.js';
import type { CommitStep } from '../uploads/commit-step.js';
import { uploadKey } from '../uploads/idempotency.js';
import { readTextArguments } from '../uploads/text-arguments.js';
import type { UploadOptions } from '../uploads/upload-input.js';
import { forSingleFile, type Uploads } from '../uploads/uploads.js';
import { noSuchUpload, UploadRefused } from './protocol-errors.js';
import type { UploadRecords } from './records.js';
import type { ResumableUpload } from './tables.js';
import { stageAll } from './transfer.js';

declare module '../uploads/upload-input.js' {
  interface UploadOptions {
    /** The resumable upload that the file was joined from. */
    resumableId?: string;
  }
}

/** Who is calling. Asked again as work goes on, and throws once their access has ended. */
export type Sender = () => Promise<Actor>;

/** The key is what makes an upload one document, whoever finishes it and however often. */
export function uploadOptionsOf({ id, ownerId, placement }: ResumableUpload): UploadOptions {
  const { options } = readTextArguments(new URLSearchParams(placement));
  return { ...options, ownerId, idempotencyKey: id, keySource: 'server', resumableId: id };
}

/** Marks uploads as finished in the transaction that stores their documents. */
export function finishStep(records: UploadRecords): CommitStep {
  return {
    afterInsert: (tx, uploads) =>
      records.markFinished(
        tx,
        uploads.flatMap(({ options: { resumableId: id }, files }) =>
          id === undefined ? [] : files.map(({ document }) => ({ id, documentId: document.id })),
        ),
      ),
  };
}

/** Validates an upload's bytes, and makes a document of them. An upload that is refused is removed. */
export class Finisher {
  private readonly underWay = new Map<string, Promise<ResumableUpload>>();

  constructor(
    private readonly parts: { staging: Staging; uploads: Uploads },
    private readonly records: UploadRecords,
  ) {}

  /** For an upload that has all its bytes. Requests to one server share the work. */
  finish(sender: Sender, upload: ResumableUpload): Promise<ResumableUpload> {
    const work =
      this.underWay.get(upload.id) ??
      this.finishOnce(sender, upload).finally(() => this.underWay.delete(upload.id));
    this.underWay.set(upload.id, work);
    return work;
  }

  /** For an upload that has enough bytes to tell its type. */
  async checkType(upload: ResumableUpload, rule: FileRule): Promise<void> {
    const start = await this.join(upload);
    const { problems } = applyRule(rule, start);
    await start.discard();
    if (!problems || start.evidence.needsRest) return;
    await this.records.remove(upload.id);
    throw new UploadRefused(problems);
  }

  /**
   * The upload as finished, if its document has been committed. Version 0.1.0 marked an upload only after that
   * commit, so a crash of it can have left one unmarked.
   */
  async recover(upload: ResumableUpload): Promise<ResumableUpload | undefined> {
    const record = await this.parts.uploads.findRecord(uploadKey(upload.senderId, 'server', upload.id));
    const documentId = record?.documentIds[0];
    return documentId === undefined ? undefined : this.records.afterCommit(upload, documentId);
  }

  private async finishOnce(sender: Sender, upload: ResumableUpload): Promise<ResumableUpload> {
    try {
      return (await this.recover(upload)) ?? (await this.store(sender, upload));
    } catch (error) {
      // Another server may have finished first, and removed the pieces while we read them.
      const finished = await this.recover(upload);
      if (finished) return finished;
      if (error instanceof UploadRefused) await this.records.remove(upload.id);
      throw error;
    }
  }

  private async store(sender: Sender, upload: ResumableUpload): Promise<ResumableUpload> {
    const file = await this.join(upload);
    try {
      // Joining takes a while, in which the upload may have been cancelled.
      if (!(await this.records.find(upload.id))) throw noSuchUpload();
      const { input: placement } = readTextArguments(new URLSearchParams(upload.placement));
      const input = { ...placement, file, description: upload.description, sha256: upload.sha256 };
      const result = await this.parts.uploads.store(await sender(), [input], true, uploadOptionsOf(upload));
      const [document] = result.documents;
      if (!document) throw new UploadRefused(forSingleFile(result.problems));
      return await this.records.afterCommit(upload, document.id);
    } finally {
      await file.discard();
    }
  }

  private join(upload: ResumableUpload): Promise<StagedFile> {
    const bytes = Readable.from(this.records.read(upload), { objectMode: false });
    return stageAll(this.parts.staging, upload, bytes);
  }
}
