import { finished, type Readable } from 'node:stream';
import pLimit, { type LimitFunction } from 'p-limit';
import { deferred } from '../../common/async.js';
import { quote } from '../../common/text.js';
import { baseNameOf } from '../file-name.js';
import { connectionClosed, type RequestLimits } from '../limits.js';
import { type ArrivedFile, type SizeRule, StagedFile } from '../staged-file.js';
import type { Staging } from '../staging.js';
import { MultipartBody } from './body.js';
import { locate } from './file-map.js';
import { Backpressure, type FilePart } from './file-part.js';
import type { SpecCheck } from './spec-check.js';

/** Stands for a part among the variables. */
export class FileSlot {
  /** The answer for each place that uses it, gathered before any bytes are taken. Undefined is a refusal. */
  readonly admissions: (SizeRule | undefined)[] = [];
  /** Set before the operation executes, if it was admitted. */
  file: ArrivedFile | undefined;

  constructor(
    readonly name: string,
    readonly part: FilePart,
    /** Of its sender, for an error that a host's resolver throws about it. */
    readonly language: () => string,
  ) {}

  /** How it reads in an error about a variable. */
  toJSON(): string {
    return `(the file part ${quote(this.name)})`;
  }
}

/** Makes a part's rules out of the answers for its uses. Without any, its bytes are dropped. */
export type Reconcile = (admissions: (SizeRule | undefined)[]) => SizeRule[];

/** Earlier files are synced while the next arrives. Unchecked, a fast client would pile them up in memory. */
const maxFilesAtOnce = 8;

const answered = new Error('The request was answered before this part had come');

/** One request of the GraphQL multipart spec, from its first byte to the removal of what it staged. */
export class MultipartRequest {
  /** Why the request as a whole cannot be served. */
  failure: unknown;
  private readonly body: MultipartBody;
  private readonly slots: FileSlot[] = [];
  private readonly failed = deferred<never>();
  private readonly mapped = deferred();
  private readonly whole = deferred();
  private inTurn: LimitFunction | undefined;
  private stopped = false;
  private readonly takings: Promise<unknown>[] = [];

  constructor(
    private readonly source: Readable,
    boundary: string,
    limits: RequestLimits,
    private readonly staging: Staging,
  ) {
    this.body = new MultipartBody(boundary, limits, new Backpressure(source));
    finished(source, (error) => (error ? this.fail(connectionClosed()) : this.onEnd()));
    source.on('data', this.onData).resume();
  }

  /** Reads as far as the map. The operations come back with a `FileSlot` in each file's place. */
  async readOperations(check: SpecCheck, language: () => string): Promise<object> {
    await this.mapped.promise;
    const operations = await check.operationsOf(this.body).catch((error) => this.fail(error));
    for (const [name, part] of this.body.files) {
      const slot = new FileSlot(name, part, language);
      for (const path of this.body.fileMap.get(name) ?? []) {
        const place = locate(operations, path);
        if (place) place.holder[place.key] = slot;
      }
      this.slots.push(slot);
    }
    return operations;
  }

  /** Takes each part as it arrives. Resolves when every wanted one has come, or been dropped for its size. */
  async receive(reconcile: Reconcile): Promise<{ someDropped: boolean }> {
    if (this.slots.length > maxFilesAtOnce) this.inTurn = pLimit(maxFilesAtOnce);
    const wanted: Promise<ArrivedFile>[] = [];
    for (const slot of this.slots) {
      const rules = reconcile(slot.admissions);
      if (rules.length > 0) wanted.push(this.take(slot, rules));
      else slot.part.drop();
    }
    this.takings.push(...wanted);
    const files = await Promise.race([
      this.failed.promise,
      Promise.all(wanted).catch((error) => this.fail(error)),
    ]);
    return { someDropped: !files.every((file) => file instanceof StagedFile) };
  }

  /** Resolves at the end of a body that is well formed and has every mapped part. */
  provedWhole(): Promise<void> {
    return this.whole.promise;
  }

  /** Removes everything staged, and lets any rest of the body flow away. */
  async dispose(): Promise<void> {
    this.stopReading();
    await Promise.allSettled(this.takings);
    await Promise.all(this.slots.map(({ file }) => file instanceof StagedFile && file.discard()));
  }

  private readonly onData = (chunk: Buffer): void => {
    try {
      this.body.write(chunk);
      if (this.body.fields.has('map')) this.mapped.resolve();
    } catch (error) {
      this.fail(error);
    }
  };

  private onEnd(): void {
    if (this.stopped) return;
    try {
      this.body.end();
      this.whole.resolve();
    } catch (error) {
      this.fail(error);
    }
  }

  private async take(slot: FileSlot, rules: SizeRule[]): Promise<ArrivedFile> {
    const head = await slot.part.begun();
    const label = { filename: baseNameOf(head.filename ?? ''), declaredType: head.contentType };
    const stage = () => this.staging.stage(slot.part, label, ...rules);
    slot.file = await (this.inTurn ? this.inTurn(stage) : stage());
    return slot.file;
  }

  private fail(error: unknown): Promise<never> {
    this.failure ??= error;
    for (const { reject } of [this.failed, this.mapped, this.whole]) reject(this.failure);
    this.stopReading();
    return this.failed.promise;
  }

  private stopReading(): void {
    this.stopped = true;
    for (const part of this.body.files.values()) part.fail(this.failure ?? answered);
    this.source.off('data', this.onData).resume();
  }
}
