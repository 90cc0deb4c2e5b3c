import { errorMessage } from '../api/errors';
import type { Holder } from '../api/holder';
import { refresh } from '../api/refresh';
import { createStore } from '../ui/store';
import { speedometer } from '../uploads/speedometer';
import {
  type Draft,
  identityOf,
  isPermanentFailure,
  parallelUploads,
  type UploadResult,
} from '../uploads/upload';
import { discardFile, sendFile } from './send-file';

export interface Outgoing extends Draft {
  status: 'chosen' | 'waiting' | 'sending' | 'stored' | 'failed';
  sent: number;
  bytesPerSecond?: number | undefined;
  /** Why it is between two tries. */
  retrying?: string | undefined;
  problems: UploadResult['problems'];
}

export const isUnderWay = ({ status }: Outgoing) => status === 'waiting' || status === 'sending';

/** The files on a ticket's page, which it sends a few at a time. */
export class Outbox {
  readonly files = createStore<Outgoing[]>([]);
  private readonly running = new Map<string, AbortController>();

  constructor(private readonly holder: Holder) {}

  /** A file that is listed already would use up the ticket twice. Returns how many were left out for that. */
  add(drafts: Draft[]): number {
    const listed = new Set(this.files.get().map(identityOf));
    const added = drafts.filter((draft) => !listed.has(identityOf(draft)));
    this.files.set([
      ...this.files.get(),
      ...added.map((draft): Outgoing => ({ ...draft, status: 'chosen', sent: 0, problems: [] })),
    ]);
    return drafts.length - added.length;
  }

  /** Also retries. */
  send(files: Outgoing[]): void {
    this.update(files, { status: 'waiting', sent: 0, problems: [] });
    this.startWaiting();
  }

  /** Also cancels. */
  remove(file: Outgoing): void {
    this.running.get(file.id)?.abort();
    discardFile(this.holder, file);
    this.files.set(this.files.get().filter(({ id }) => id !== file.id));
  }

  private startWaiting(): void {
    for (const file of this.files.get()) {
      if (this.running.size >= parallelUploads) return;
      if (file.status === 'waiting') void this.run(file);
    }
  }

  private async run(file: Outgoing): Promise<void> {
    const controller = new AbortController();
    const measure = speedometer();
    this.running.set(file.id, controller);
    this.update([file], { status: 'sending', bytesPerSecond: undefined, retrying: undefined });

    const problems = await sendFile(this.holder, file, {
      signal: controller.signal,
      onProgress: (sent) => this.update([file], { sent, bytesPerSecond: measure(sent), retrying: undefined }),
      onWait: (retrying) => this.update([file], { retrying }),
    }).catch((error) => [{ message: errorMessage(error) }]);

    if (isPermanentFailure({ problems })) discardFile(this.holder, file);
    this.running.delete(file.id);
    this.update([file], { status: problems.length > 0 ? 'failed' : 'stored', problems });
    refresh();
    this.startWaiting();
  }

  private update(files: Outgoing[], change: Partial<Outgoing>): void {
    const ids = new Set(files.map(({ id }) => id));
    this.files.set(this.files.get().map((old) => (ids.has(old.id) ? { ...old, ...change } : old)));
  }
}
