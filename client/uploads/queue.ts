import type { Client } from 'urql';
import { errorMessage } from '../api/errors';
import { refresh } from '../api/refresh';
import { discardResumable } from '../tus/send-resumable';
import { createStore, type Store } from '../ui/store';
import type { Match } from './earlier-tries';
import { partOf, splitByOutcome } from './parts';
import { findSameBytes } from './same-bytes';
import { SavedUploads } from './saved-uploads';
import { sendUpload } from './send-upload';
import {
  isFullySent,
  isPermanentFailure,
  isRunning,
  isUnfinished,
  parallelUploads,
  type Upload,
  type UploadResult,
} from './upload';

/** Runs one user's uploads, a few at a time, and keeps the state of each. It outlives a screen and a login. */
export class UploadQueue {
  readonly uploads: Store<Upload[]>;
  private readonly saved: SavedUploads;
  private readonly running = new Map<string, AbortController>();
  /** Set while the user is logged in. */
  private active: AbortController | undefined;

  constructor(
    private readonly client: Client,
    private readonly userId: string,
  ) {
    this.saved = new SavedUploads(userId);
    this.uploads = createStore(this.saved.list());
  }

  get busy(): boolean {
    return this.uploads.get().some(isRunning);
  }

  start(): void {
    this.active = new AbortController();
    this.saved.watchOtherTabs(
      (id) => this.find(id)?.status === 'interrupted' && this.remove(id),
      this.active.signal,
    );
    this.startWaiting();
  }

  /** For the end of a login. What was under way waits for `start`. */
  suspend(): void {
    this.active?.abort();
    this.active = undefined;
    for (const id of this.running.keys()) {
      if (this.find(id)?.status === 'sending') this.stop(id, { status: 'waiting' });
    }
  }

  add(uploads: Upload[]): void {
    this.uploads.set([...this.uploads.get(), ...this.saved.saveAll(uploads)]);
    this.startWaiting();
  }

  /** Puts others in an upload's place. An idempotency key covers all that is sent, so any change needs a new one. */
  replace(id: string, others: Upload[]): void {
    this.discard(id);
    const saved = this.saved.saveAll(others);
    this.uploads.set(this.uploads.get().flatMap((upload) => (upload.id === id ? saved : upload)));
    this.startWaiting();
  }

  /** Goes on with the files that were chosen again. Those of a batch that were not stay listed. */
  resumeMatches(matches: Match[]): void {
    for (const { upload, files } of matches) {
      const found = files.filter((file) => file !== undefined);
      if (found.length === files.length) this.resume(upload.id, found);
      else
        this.replace(upload.id, [
          {
            ...partOf(upload, (index) => files[index] !== undefined),
            status: 'waiting',
            files: found,
            problems: [],
          },
          partOf(upload, (index) => files[index] === undefined),
        ]);
    }
  }

  /** Also retries. An upload from before a reload needs its `files` again. */
  resume(id: string, files = this.find(id)?.files): void {
    this.update(id, {
      status: 'waiting',
      problems: [],
      files,
      ...(!this.find(id)?.uploadUrl && { sent: 0 }),
    });
    this.startWaiting();
  }

  pause(id: string): void {
    this.stop(id, { status: 'paused' });
  }

  cancel(id: string): void {
    const upload = this.find(id);
    // Only its URL tells whether a tus upload was stored. Without that, a retry could store it again.
    const mayBeStored = upload?.resumable && isFullySent(upload);
    this.discard(id);
    this.stop(id, { status: 'cancelled', uploadUrl: undefined, ...(mayBeStored && { files: undefined }) });
  }

  dismiss(id: string): void {
    this.discard(id);
    this.remove(id);
  }

  private startWaiting(): void {
    for (const upload of this.uploads.get()) {
      if (!this.active || this.running.size >= parallelUploads) return;
      if (upload.status === 'waiting' && !this.running.has(upload.id)) void this.run(upload);
    }
  }

  private async run(upload: Upload): Promise<void> {
    const { id } = upload;
    const controller = new AbortController();
    const { signal } = controller;
    this.running.set(id, controller);
    this.update(id, { status: 'sending', bytesPerSecond: undefined, retrying: undefined });

    const result = await sendUpload(this.client, upload, {
      userId: this.userId,
      signal,
      onChange: (change) => signal.aborted || this.update(id, change),
    }).catch((error): UploadResult => ({ stored: [], problems: [{ message: errorMessage(error) }] }));
    this.running.delete(id);
    const isStored = result.stored.length > 0 || result.problems.length === 0;
    const parts = (isStored || !signal.aborted) && splitByOutcome(upload, result);
    if (parts) {
      this.replace(id, parts);
    } else if (isStored) {
      this.update(id, { ...result, status: 'stored', files: undefined, uploadUrl: undefined });
      void this.noteSameBytes(upload, result);
    } else if (isPermanentFailure(result)) {
      this.discard(id);
      this.update(id, { ...result, status: 'failed', uploadUrl: undefined });
    } else if (!signal.aborted) {
      this.update(id, { ...result, status: 'failed' });
    }
    refresh();
    this.startWaiting();
  }

  private async noteSameBytes({ id, bulk, ownerId }: Upload, { stored }: UploadResult): Promise<void> {
    const [document] = stored;
    if (bulk || !document?.sha256 || stored.length > 1) return;
    const sameAs = await findSameBytes(this.client, ownerId, document.sha256, document.id);
    if (sameAs && this.find(id)) this.update(id, { sameAs });
  }

  private stop(id: string, change: Partial<Upload>): void {
    this.update(id, change);
    this.running.get(id)?.abort();
  }

  private discard(id: string): void {
    const uploadUrl = this.find(id)?.uploadUrl;
    if (uploadUrl) discardResumable(uploadUrl);
    this.saved.forget(id);
  }

  private find(id: string): Upload | undefined {
    return this.uploads.get().find((upload) => upload.id === id);
  }

  private remove(id: string): void {
    this.uploads.set(this.uploads.get().filter((upload) => upload.id !== id));
  }

  private update(id: string, change: Partial<Upload>): void {
    this.uploads.set(this.uploads.get().map((old) => (old.id === id ? { ...old, ...change } : old)));
    const upload = this.find(id);
    if (upload && isUnfinished(upload)) this.saved.save(upload);
    else this.saved.forget(id);
  }
}
