import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import PostalMime, { type Address, type Attachment } from 'postal-mime';
import { MiB } from '../../../common/bytes.js';
import { charsetOf, decodeText } from '../../../intake/charset.js';
import { writeHtml } from './html.js';
import { type Layout, readerOf, textOf } from './layout.js';
import type { Reader } from './reader.js';

/** A message is parsed in memory. What lies beyond this is nearly always an attachment. */
const maxSize = 32 * MiB;
/** Of messages attached to messages. */
const maxDepth = 3;

const readStart = readerOf(async ({ path }, layout) =>
  writeMail(await buffer(createReadStream(path, { end: maxSize - 1 })), layout),
);

export const readMail: Reader = async (source, sink, limits) => {
  const result = await readStart(source, sink, limits);
  return (await stat(source.path)).size > maxSize ? { isPartial: true } : result;
};

export async function writeMail(bytes: Buffer, layout: Layout, depth = 0): Promise<void> {
  const mail = await PostalMime.parse(withLineFeeds(withKnownCharsets(bytes)));
  const headers = {
    Subject: mail.subject,
    From: listOf(mail.from && [mail.from]),
    To: listOf(mail.to),
    Cc: listOf(mail.cc),
    Bcc: listOf(mail.bcc),
    Date: mail.headers.find(({ key }) => key === 'date')?.value,
    Attachments: mail.attachments.flatMap(({ filename }) => filename ?? []).join(', '),
  };
  for (const [name, value] of Object.entries(headers))
    if (value) layout.writeLine(`${name}: ${repaired(value)}`);

  const plain = repaired(mail.text ?? '').trim();
  const rich = await textOf((inner) => writeHtml([repaired(mail.html ?? '')], inner));
  for (const body of [plain, linesThatAdd(rich, plain)]) if (body) layout.writeLine(`\n${body}`);
  for (const attachment of mail.attachments) await writeAttachment(attachment, layout, depth);
}

async function writeAttachment(
  { mimeType, content }: Attachment,
  layout: Layout,
  depth: number,
): Promise<void> {
  // No one overload of `Buffer.from` takes every type that the content can have.
  const bytes = () => (content instanceof ArrayBuffer ? Buffer.from(content) : Buffer.from(content));
  const text = () => decodeText(bytes(), charsetOf(bytes(), mimeType, false));
  if (mimeType === 'message/rfc822' && depth < maxDepth) await writeMail(bytes(), layout, depth + 1);
  else if (mimeType === 'text/html') await writeHtml([text()], layout);
  else if (/^text(\/(plain|csv|markdown))?$/.test(mimeType)) layout.writeLine(text().trim());
}

/** Headers cannot name the charset of their raw bytes, and some bodies name none, or wrongly UTF-8. Those become UTF-8. */
function withKnownCharsets(bytes: Buffer): Buffer {
  const converted = (part: Buffer) => Buffer.from(decodeText(part, charsetOf(bytes, '', false)));
  // An editor has saved it again.
  if (/^(efbbbf|fffe|feff|00|..00)/.test(bytes.toString('hex', 0, 3))) return converted(bytes);
  if (isUtf8(bytes)) return bytes;
  const raw = bytes.toString('latin1');
  if (!/charset\s*=(?!["'\s]*utf-?8)|encoding:\s*binary/i.test(raw)) return converted(bytes);
  const head = bytes.subarray(0, Math.max(0, raw.search(/\n\r?\n/)));
  return isUtf8(head) ? bytes : Buffer.concat([converted(head), bytes.subarray(head.length)]);
}

/** Old Macs end lines with a carriage return alone. */
function withLineFeeds(bytes: Buffer): Uint8Array {
  return bytes.includes('\n') ? bytes : bytes.map((byte) => (byte === 0x0d ? 0x0a : byte));
}

/** On Node 20 the parser reads windows-1252 as Latin-1, which has controls where that has `€` and `œ`. */
function repaired(text: string): string {
  return text.replace(/[\x80-\x9f]+/g, (controls) =>
    decodeText(Buffer.from(controls, 'latin1'), 'windows-1252'),
  );
}

function listOf(addresses: Address[] = []): string {
  return addresses
    .map(({ name, address, group }) => {
      if (group) return `${name}: ${listOf(group)}`;
      return name && address ? `${name} <${address}>` : name || address;
    })
    .join(', ');
}

/** The two forms of a body should say the same, but the plain one may only tell its reader to see the other. */
function linesThatAdd(text: string, known: string): string {
  const wordsOf = (words: string) => words.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const knownWords = new Set(wordsOf(known));
  return text
    .split('\n')
    .filter((line) => wordsOf(line).some((word) => !knownWords.has(word)))
    .join('\n');
}
