import { crc32, deflateSync } from 'node:zlib';

/** A red square. */
export function redPng(side = 200) {
  const chunk = (type: string, data: Buffer) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    const framed = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
    framed.writeUInt32BE(data.length);
    framed.writeUInt32BE(crc32(body), body.length + 4);
    return framed;
  };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(side, 0);
  header.writeUInt32BE(side, 4);
  const row = Buffer.concat([Buffer.alloc(1), Buffer.alloc(side * 3, Buffer.from([255, 0, 0]))]);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(Buffer.concat(Array(side).fill(row)))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

/** One second of silence. */
export function silentWav() {
  const rate = 8000;
  const wav = Buffer.alloc(44 + rate, 128);
  wav.write('RIFF....WAVEfmt ');
  wav.write('data', 36);
  const pcmMono = 0x0001_0001;
  const byteSamples = 0x0008_0001;
  const numbers = { 4: 36 + rate, 16: 16, 20: pcmMono, 24: rate, 28: rate, 32: byteSamples, 40: rate };
  for (const [offset, value] of Object.entries(numbers)) wav.writeUInt32LE(value, Number(offset));
  return wav;
}
