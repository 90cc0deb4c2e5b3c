import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import Tesseract from 'tesseract.js';
import { deferred } from '../../../common/async.js';
import type { Pixels } from '../../../media/formats.js';
import { dotsPerInch } from './ocr-images.js';
import { ocrLanguagePath } from './ocr-languages.js';

export interface Line {
  text: string;
  /** `confidence` is from 0 to 100. */
  words: { text: string; confidence: number }[];
}

export interface Engine {
  /** A `page` is searched for columns and pictures, and straightened. A `block` is taken for lines of text. */
  recognise(grey: Pixels, layout: 'page' | 'block'): Promise<Line[]>;
}

/** It lasts as long as its process. */
export async function startEngine(languages: readonly string[]): Promise<Engine> {
  const worker = await withModelFolder(languages.map(ocrLanguagePath), (langPath) => {
    // A worker that fails to load a language says so only to its handler.
    const failure = deferred<never>();
    const errorHandler = (cause: unknown) => failure.reject(new Error(`OCR did not start: ${cause}`));
    // Without a local `langPath` it would download the models, and it would cache them in the working folder.
    const options = { langPath, cacheMethod: 'none', errorHandler };
    const starting = Tesseract.createWorker([...languages], Tesseract.OEM.LSTM_ONLY, options);
    return Promise.race([starting, failure.promise]);
  });
  await worker.setParameters({ user_defined_dpi: String(dotsPerInch), debug_file: '/dev/null' });
  return {
    async recognise({ data, width, height }, layout) {
      const isPage = layout === 'page';
      const { AUTO, SINGLE_BLOCK } = Tesseract.PSM;
      await worker.setParameters({ tessedit_pageseg_mode: isPage ? AUTO : SINGLE_BLOCK });
      const pgm = Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), data]);
      const result = await worker.recognize(pgm, { rotateAuto: isPage }, { text: false, blocks: true });
      return (result.data.blocks ?? []).flatMap((block) => block.paragraphs).flatMap(({ lines }) => lines);
    },
  };
}

/** Tesseract looks for all models in one folder, and each has a package of its own. */
async function withModelFolder<T>(paths: string[], use: (folder: string) => Promise<T>): Promise<T> {
  if (paths.length === 1 && paths[0]) return use(dirname(paths[0]));
  const folder = await mkdtemp(join(tmpdir(), 'holdall-ocr-'));
  try {
    for (const path of paths) await copyFile(path, join(folder, basename(path)));
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
