import type { Page } from 'playwright-core';
import sharp from 'sharp';

/** A file as Playwright hands it to a file input. */
export function chosen(
  name: string,
  content: Buffer | string = `The bytes of ${name}`,
  mimeType = 'text/plain',
) {
  return { name, mimeType, buffer: Buffer.from(content) };
}

export function png(width = 640, height = 480) {
  return sharp({ create: { width, height, channels: 3, background: '#3a7' } })
    .png()
    .toBuffer();
}

/** One second of silence. */
export function wav() {
  const rate = 8000;
  const bytes = Buffer.alloc(44 + rate, 128);
  bytes.write('RIFF....WAVEfmt ');
  bytes.writeUInt32LE(36 + rate, 4);
  const format = [16, 0x1_0001, rate, rate, 0x8_0001];
  for (const [index, word] of format.entries()) bytes.writeUInt32LE(word, 16 + index * 4);
  bytes.write('data', 36);
  bytes.writeUInt32LE(rate, 40);
  return bytes;
}

/** A few frames, 64 pixels wide, encoded by the browser. */
export async function webm(page: Page) {
  const bytes = await page.evaluate(async () => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 48 });
    const pen = canvas.getContext('2d');
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm;codecs=vp8' });
    const parts = [];
    recorder.ondataavailable = ({ data }) => data.size > 0 && parts.push(data);
    recorder.start(50);
    for (let frame = 0; parts.length < 4 && frame < 1000; frame++) {
      pen.fillStyle = `hsl(${frame * 20} 50% 50%)`;
      pen.fillRect(0, 0, 64, 48);
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
    await new Promise((resolve) => {
      recorder.onstop = resolve;
      recorder.stop();
    });
    return [...new Uint8Array(await new Blob(parts).arrayBuffer())];
  });
  return Buffer.from(bytes);
}
