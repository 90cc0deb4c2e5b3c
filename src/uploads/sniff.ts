import { fileTypeFromBuffer } from 'file-type';
import { KiB } from '../common/bytes.js';

/** How much of a file's start is looked at. */
export const sniffLength = 16 * KiB;

/** A format that bytes announce. `ext` is its usual extension. */
export interface Signature {
  mime: string;
  ext: string;
}

/** What a file's first bytes say about it. */
export interface Evidence {
  signature: Signature | undefined;
  isText: boolean;
}

type Magic = [pattern: RegExp, mime: string, ext: string];

/** Formats that may be all text, or turn binary further on. */
const printable: Magic[] = [
  [/^\s*%PDF-\d/, 'application/pdf', 'pdf'],
  [/^\{\\rtf/, 'application/rtf', 'rtf'],
  [/^%!PS/, 'application/postscript', 'ps'],
];

/** In hex. file-type gives up on these when what it wants to read lies beyond the head, or does not know them. */
const missed: Magic[] = [
  [/^504b0304/, 'application/zip', 'zip'],
  [/^(49492a00|4d4d002a)/, 'image/tiff', 'tif'],
  [/^89504e470d0a1a0a/, 'image/png', 'png'],
  [/^1f8b08/, 'application/gzip', 'gz'],
  [/^3026b2758e66cf11/, 'application/vnd.ms-asf', 'asf'],
  [/^(52463634|52494658).{8}57415645/, 'audio/wav', 'wav'],
];

const office = 'application/vnd.openxmlformats-officedocument';

/** The names of a zip's first entries. file-type needs the list of content types, which often comes last. */
const officeParts: Magic[] = [
  [/\0word\/(document|_rels)/, `${office}.wordprocessingml.document`, 'docx'],
  [/\0xl\/(workbook|worksheets|_rels)/, `${office}.spreadsheetml.sheet`, 'xlsx'],
  [/\0ppt\/(presentation|slides|_rels)/, `${office}.presentationml.presentation`, 'pptx'],
  [/\0(\[Content_Types]\.xml|(_rels|docProps|word|xl|ppt)\/)/, 'application/zip', 'ooxml'],
];

const htmlTags = /^(head|body|script|iframe|style|title|meta|link|table|div|img|h1|p|a|b|br)$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that text lacks
const controls = /[\x01-\x06\x0e-\x19\x1c-\x1f]/g;

export async function sniff(head: Buffer): Promise<Evidence> {
  const text = decode(head);
  const isText = looksLikeText(text.slice(0, 4 * KiB));
  // Binary signatures are not tried on text: a CSV that begins with "BMI" is no bitmap.
  const signature = match(printable, text) ?? (isText ? markupSignature(text) : await binarySignature(head));
  return { signature, isText };
}

function match(table: Magic[], text: string): Signature | undefined {
  const [, mime, ext] = table.find(([pattern]) => pattern.test(text)) ?? [];
  return mime && ext ? { mime, ext } : undefined;
}

async function binarySignature(head: Buffer): Promise<Signature | undefined> {
  const found =
    (await fileTypeFromBuffer(head).catch(() => undefined)) ?? match(missed, head.toString('hex', 0, 12));
  if (!found) return undefined;
  const document = found.ext === 'zip' ? match(officeParts, head.toString('latin1')) : undefined;
  return document ?? { mime: found.mime.replace(/;.*/, '').toLowerCase(), ext: found.ext };
}

function markupSignature(text: string): Signature | undefined {
  if (!/^\s*</.test(text)) return undefined;
  const isXml = /^\s*<\?xml/.test(text);
  const withoutComments = text.replace(/<!--.*?(-->|$)/gs, '');
  const root = /<(?:!doctype\s+|[\w-]+:)?([a-z][\w-]*)/i.exec(withoutComments)?.[1]?.toLowerCase() ?? '';
  if (root === 'svg') return { mime: 'image/svg+xml', ext: 'svg' };
  if (root === 'html' || (!isXml && htmlTags.test(root))) return { mime: 'text/html', ext: 'html' };
  return isXml ? { mime: 'application/xml', ext: 'xml' } : undefined;
}

/** Compressed or random bytes are about one tenth controls. A log with a stray one is still text. */
function looksLikeText(text: string): boolean {
  return !text.includes('\0') && (text.match(controls)?.length ?? 0) <= text.length / 100;
}

/** The head as text in any encoding. Only its ASCII is sure to be read right. */
function decode(head: Buffer): string {
  const start = head.toString('hex', 0, 8);
  // By a byte-order mark, or else by the zeros around the first few letters.
  if (/^(fffe0000|([0-7].000000){2})/.test(start)) return decodeUtf32(head, (at) => head.readUInt32LE(at));
  if (/^(0000feff|(000000[0-7].){2})/.test(start)) return decodeUtf32(head, (at) => head.readUInt32BE(at));
  if (/^(fffe|([0-7].00){4})/.test(start)) return new TextDecoder('utf-16le').decode(head);
  if (/^(feff|(00[0-7].){4})/.test(start)) return new TextDecoder('utf-16be').decode(head);
  return head.toString('latin1', start.startsWith('efbbbf') ? 3 : 0);
}

function decodeUtf32(head: Buffer, read: (at: number) => number): string {
  const points = Array.from({ length: Math.floor(head.length / 4) }, (_, index) => read(index * 4));
  return String.fromCodePoint(...points.map((point) => (point > 0x10ffff ? 0 : point))).replace(
    /^\ufeff/,
    '',
  );
}
