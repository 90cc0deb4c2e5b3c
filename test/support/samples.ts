import { crc32 } from 'node:zlib';
import { bytesOf } from './wire.js';

// The start of each format, which is all that decides a type.

export function hex(digits: string) {
  return Buffer.from(digits.replaceAll(' ', ''), 'hex');
}

/** Binary, with no signature. */
export function filler(length: number) {
  return Buffer.alloc(length, hex('91 00 02 e7 13'));
}

export const pdf = bytesOf('%PDF-1.7\n%', hex('e2e3cfd3'), '\n1 0 obj\n<< >>\nendobj\n%%EOF\n');
export const jpeg = bytesOf(hex('ffd8ffe0 0010'), 'JFIF\0', filler(100));
export const html = '<!DOCTYPE html><html><script>alert(1)</script></html>';
export const svg = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>';

/** `extra` is the size of a chunk that comes before the pixels. */
export function png(extra = 0) {
  const piece = (type: string, data: Buffer) =>
    bytesOf(hex(data.length.toString(16).padStart(8, '0')), type, data, hex('00000000'));
  return bytesOf(
    hex('89504e470d0a1a0a'),
    piece('IHDR', hex('00000001 00000001 0802000000')),
    piece('iCCP', filler(extra)),
    piece('IDAT', filler(12)),
  );
}

export function mp4(brand: string) {
  return bytesOf(hex('00000018'), `ftyp${brand}`, hex('00000000'), 'isommp42', filler(100));
}

/** The entries of a zip, not compressed, without its directory. */
export function zip(entries: Record<string, Uint8Array | string>) {
  return bytesOf(
    ...Object.entries(entries).flatMap(([name, content]) => {
      const data = bytesOf(content);
      const head = Buffer.alloc(30);
      head.write('PK\x03\x04\x14', 'latin1');
      head.writeUInt32LE(crc32(data), 14);
      head.writeUInt32LE(data.length, 18);
      head.writeUInt32LE(data.length, 22);
      head.writeUInt16LE(name.length, 26);
      return [head, name, data];
    }),
  );
}

export function utf16(text: string, order: 'le' | 'be' = 'le') {
  const bytes = Buffer.from(text, 'utf16le');
  return order === 'le' ? bytes : bytes.swap16();
}
