import { cleanLine } from '../common/text.js';

export const maxNameLength = 255;

/** A name is only a label: no folders, nothing unprintable. May come out empty. */
export function cleanFileName(name: string): string {
  const label = cleanLine(name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1));
  return label === '.' || label === '..' ? '' : label;
}

/** In lower case and without the dot. Empty for `README` and `.gitignore`. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : '';
}
