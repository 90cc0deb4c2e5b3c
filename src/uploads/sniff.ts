import { fileTypeFromBuffer } from 'file-type';
import { KiB } from '../common/bytes.js';

/** How much of a file's start is looked at. */
export const sniffLength = 16 * KiB;

/** What a file's first bytes say about it. */
export interface Evidence {
  /** The format that they announce, if any. */
  signature: { mime: string; ext: string } | undefined;
  isText: boolean;
  /** A zip that is laid out like an Office document. */
  hasOfficeParts: boolean;
}

const textSignatures: [RegExp, mime: string, ext: string][] = [
  [/^%PDF-/, 'application/pdf', 'pdf'],
  [/^\{\\rtf/, 'application/rtf', 'rtf'],
  [/^%!PS/, 'application/postscript', 'ps'],
];

export async function sniff(head: Buffer): Promise<Evidence> {
  const text = asText(head);
  // Binary signatures are not tried on text: a CSV that begins with "BMI" is no bitmap.
  if (text !== undefined) return { signature: textSignature(text), isText: true, hasOfficeParts: false };
  // The library throws on some damaged or cut-off containers.
  const signature = (await fileTypeFromBuffer(head).catch(() => undefined)) ?? zipSignature(head);
  return {
    signature: signature && { mime: signature.mime.replace(/;.*/, ''), ext: signature.ext },
    isText: false,
    hasOfficeParts:
      signature?.ext === 'zip' &&
      /\[Content_Types]\.xml|_rels\/|docProps\/|(word|xl|ppt)\//.test(head.toString('latin1')),
  };
}

function zipSignature(head: Buffer): Evidence['signature'] {
  return head.subarray(0, 4).toString('latin1') === 'PK\x03\x04'
    ? { mime: 'application/zip', ext: 'zip' }
    : undefined;
}

/** The start of the file, if it is text in any encoding. Only its ASCII is sure to be read right. */
function asText(head: Buffer): string | undefined {
  const start = head.subarray(0, 4 * KiB);
  const mark = start.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return '';
  const utf16 = mark.startsWith('fffe') ? 'utf-16le' : mark.startsWith('feff') ? 'utf-16be' : undefined;
  const text = utf16
    ? new TextDecoder(utf16).decode(start)
    : start.toString('latin1', mark.startsWith('efbbbf') ? 3 : 0);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that text never has
  return /[\x00-\x08\x0e-\x19\x1c-\x1f]/.test(text) ? undefined : text;
}

function textSignature(text: string): Evidence['signature'] {
  for (const [pattern, mime, ext] of textSignatures) if (pattern.test(text)) return { mime, ext };
  if (!/^\s*</.test(text)) return undefined;
  const root =
    /<(?:[\w-]+:)?(!doctype\s+html|[a-z][\w-]*)/i.exec(text.replace(/<!--.*?(-->|$)/gs, ''))?.[1] ?? '';
  if (root === 'svg') return { mime: 'image/svg+xml', ext: 'svg' };
  if (/^(!doctype.*|html|head|body|script|iframe|style|title|meta|table|div|img|h1|p|a|b|br)$/is.test(root)) {
    return { mime: 'text/html', ext: 'html' };
  }
  return /^\s*<\?xml/.test(text) ? { mime: 'application/xml', ext: 'xml' } : undefined;
}
