import { isUtf8 } from 'node:buffer';
import { badRequest, RequestError } from '../../common/errors/request-errors.js';
import { parseJsonOrUndefined } from '../../common/json.js';
import { quote } from '../../common/text.js';
import { CappedBuffer } from '../capped-buffer.js';
import { type RequestLimits, requestTooLarge, textTooLarge } from '../limits.js';
import { type FileMap, readFileMap } from './file-map.js';
import { type Backpressure, FilePart } from './file-part.js';
import { type PartHead, parsePartHead } from './part-head.js';
import { PartSplitter } from './part-splitter.js';

const maxUnmappedParts = 100;

/** Sorts a multipart body into `operations`, `map` and the mapped files. Throws at the first fault. */
export class MultipartBody {
  /** The JSON of `operations` and `map`, in the order that they came. */
  readonly fields = new Map<string, string>();
  /** By name, from the moment that the map has come. */
  readonly files = new Map<string, FilePart>();
  fileMap: FileMap = new Map();
  /** Parsed, if it is JSON and the map came after it. */
  operations: unknown;

  private readonly splitter: PartSplitter;
  private size = 0;
  private unmappedParts = 0;
  private part: FilePart | { name: string; json: CappedBuffer } | undefined;

  constructor(
    boundary: string,
    private readonly limits: RequestLimits,
    private readonly backpressure: Backpressure,
  ) {
    this.splitter = new PartSplitter(boundary, {
      begin: (head) => this.beginPart(parsePartHead(head)),
      data: (bytes) => this.continuePart(bytes),
      end: () => this.endPart(),
      close: () => this.closeBody(),
    });
  }

  write(chunk: Buffer): void {
    this.size += chunk.length;
    if (this.size > this.limits.maxRequestSize) throw requestTooLarge(this.limits.maxRequestSize);
    this.splitter.push(chunk);
  }

  end(): void {
    if (this.splitter.closed) return;
    const fault = this.splitter.started
      ? 'ends before its closing boundary'
      : 'has no parts: the boundary from Content-Type does not occur in it';
    throw badRequest(`The multipart body ${fault}.`);
  }

  private hasBegun(name: string): boolean {
    return this.fields.has(name) || this.files.get(name)?.head !== undefined;
  }

  private beginPart(head: PartHead): void {
    const { name } = head;
    if (this.hasBegun(name)) throw badRequest(`The part ${quote(name)} comes twice.`);
    this.part = this.files.get(name);
    if (this.part) {
      // As a file even without a filename.
      this.part.begin(head);
    } else if (name === 'operations' || name === 'map') {
      // As a field even if it has a filename, which it does when appended as a Blob.
      this.part = { name, json: new CappedBuffer(this.limits.maxJsonSize) };
    } else if (!this.fields.has('map') && head.filename !== undefined) {
      throw badRequest(`The file ${quote(name)} comes too early: files must follow "operations" and "map".`);
    } else if (++this.unmappedParts > maxUnmappedParts) {
      throw new RequestError(
        'REQUEST_TOO_LARGE',
        `The request has more than ${maxUnmappedParts} parts that are not in the map.`,
      );
    }
  }

  private continuePart(bytes: Buffer): void {
    const { part } = this;
    if (part instanceof FilePart) part.push(bytes);
    else if (part && !part.json.add(bytes))
      throw textTooLarge(this.limits.maxJsonSize, `The part ${quote(part.name)}`);
  }

  private endPart(): void {
    const { part } = this;
    if (part instanceof FilePart) part.end();
    else if (part) this.readField(part.name, part.json.bytes);
  }

  private readField(name: string, bytes: Buffer): void {
    if (!isUtf8(bytes)) throw badRequest(`The part ${quote(name)} is not JSON in UTF-8.`);
    const json = bytes.toString().replace(/^\ufeff/, '');
    const operations = this.fields.get('operations');
    this.fields.set(name, json);
    if (operations === undefined) return;
    this.operations = parseJsonOrUndefined(operations);
    this.fileMap = readFileMap(this.operations, json, this.limits.maxFiles);
    for (const file of this.fileMap.keys()) this.files.set(file, new FilePart(this.backpressure));
  }

  private closeBody(): void {
    const missing = ['operations', 'map', ...this.files.keys()].find((name) => !this.hasBegun(name));
    if (missing !== undefined) {
      throw badRequest(
        `The part ${quote(missing)} is missing from the request${this.files.has(missing) ? ', though the map names it' : ''}.`,
      );
    }
  }
}
