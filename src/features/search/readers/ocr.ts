// For child processes only: this loads Tesseract and sharp.

import type { Pixels } from '../../../media/formats.js';
import { fromPixels, toPixels } from '../../../media/images.js';
import { type Engine, type Line, startEngine } from './ocr-engine.js';
import { pixelsOfPage } from './ocr-images.js';
import { busiestPart } from './ocr-sample.js';
import { isLegible, legibleLength, textOfLines } from './ocr-text.js';
import type { Source } from './reader.js';

export { countImagePages } from './ocr-images.js';

export interface Ocr {
  /** Of a PDF or an image, counted from 1, and one at a time. Empty if the page shows no words. */
  readPage(source: Source, page: number): Promise<string>;
}

export async function openOcr(languages: readonly string[]): Promise<Ocr> {
  const engine = await startEngine(languages);
  return {
    readPage: async (source, page) =>
      textOfLines(await readAnyWayUp(engine, await pixelsOfPage(source, page))),
  };
}

/** Tesseract's own test of orientation needs another engine and model, so the ways up are tried on a sample. */
async function readAnyWayUp(engine: Engine, page: Pixels): Promise<Line[]> {
  const sample = await busiestPart(page);
  if (!sample) return [];
  const likeliest = await bestTurn(engine, sample, 'block', [0, 180, 90, 270]);
  const lines = await engine.recognise(await turned(page, likeliest.angle), 'page');
  // The sample may have been of a picture. Turning is worth it only if there is something like text.
  if (isLegible(likeliest.lines) || isLegible(lines) || lines.length === 0) return lines;
  const others = [0, 180, 90, 270].filter((angle) => angle !== likeliest.angle);
  const other = await bestTurn(engine, page, 'page', others);
  return legibleLength(other.lines) > legibleLength(lines) ? other.lines : lines;
}

async function bestTurn(engine: Engine, image: Pixels, layout: 'page' | 'block', angles: number[]) {
  let best: { angle: number; lines: Line[] } = { angle: 0, lines: [] };
  for (const angle of angles) {
    const lines = await engine.recognise(await turned(image, angle), layout);
    if (isLegible(lines)) return { angle, lines };
    if (legibleLength(lines) > legibleLength(best.lines)) best = { angle, lines };
  }
  return best;
}

async function turned(grey: Pixels, angle: number): Promise<Pixels> {
  return angle === 0 ? grey : toPixels(fromPixels(grey).rotate(angle).toColourspace('b-w'));
}
