import { supportedExtensions, supportedMimeTypes } from 'file-type';
import { types as typeOfExtension } from 'mime-types';
import { extensionOf } from './file-name.js';
import type { Evidence } from './sniff.js';

const unknownType = 'application/octet-stream';

/** Formats that share a signature, and that only the extension tells apart. */
const families: Record<string, string[]> = {
  cfb: ['doc', 'dot', 'xls', 'xlt', 'ppt', 'pps', 'pot', 'msg', 'msi', 'vsd', 'pub'],
  zip: ['kmz', 'pages', 'numbers', 'key', 'cbz', 'jar', 'apk', 'xpi', 'usdz', '3mf'],
  pdf: ['ai'],
  ps: ['eps'],
};
const officeExtensions = /^(doc|dot|xls|xlt|ppt|pps|pot|vsd)[xm]$/;

/** Text formats that file-type can recognise, but that are valid without its signature. */
const optionalSignatures = /^(xml|ics|vcf|vtt|reg|stl|dat|pgp)$|^(application\/xml|text\/.*|model\/stl)$/;

/**
 * The bytes decide. Where they do not, the extension does, and then the declared type; but neither can
 * claim a format whose signature the bytes lack.
 */
export function contentTypeOf(evidence: Evidence, name: string, declared: string | undefined): string {
  const { signature, isText } = evidence;
  const extension = extensionOf(name);
  const named = lookup(extension);
  if (signature && !(isText && isMarkup(signature.mime))) {
    return named && sharesSignature(evidence, extension) ? named : signature.mime;
  }
  if (signature) {
    // Markdown may well begin with a tag, and XML comes in many kinds.
    const plain = named && isTextType(named) && !needsSignature(named) && signature.ext !== 'svg';
    return plain ? named : signature.mime;
  }
  if (named && named !== unknownType && !needsSignature(named) && !needsSignature(extension)) {
    if (!isText || !isMedia(named)) return named;
  }
  const claimed = declared?.split(';')[0]?.trim().toLowerCase() ?? '';
  const credible =
    /^[a-z]+\/[\w.+-]{1,100}$/.test(claimed) &&
    claimed !== unknownType &&
    !needsSignature(claimed) &&
    !isMedia(claimed);
  if (credible) return claimed;
  return isText ? 'text/plain' : unknownType;
}

/** Whether a file satisfies one of `patterns`: `image/*`, `application/pdf` or `.docx`. */
export function isAllowed(
  patterns: readonly string[],
  evidence: Evidence,
  name: string,
  type: string,
): boolean {
  return patterns.some((pattern) => {
    if (pattern.endsWith('/*')) return type.startsWith(pattern.slice(0, -1));
    if (!pattern.startsWith('.'))
      return (
        type === pattern ||
        (lookup(evidence.signature?.ext ?? '') === pattern && type === evidence.signature?.mime)
      );
    const extension = extensionOf(`name${pattern}`);
    const expected = lookup(extension);
    const { signature } = evidence;
    const named = name.toLowerCase().endsWith(pattern);
    if (
      signature &&
      type === signature.mime &&
      (signature.ext === extension || (expected !== undefined && expected === lookup(signature.ext)))
    ) {
      // `.tar.gz` says more than the bytes can.
      return named || pattern === `.${extension}`;
    }
    return (
      named &&
      (expected === undefined
        ? !needsSignature(extension)
        : type === expected || (expected === unknownType && !needsSignature(extension)))
    );
  });
}

export function hasKnownExtension(name: string): boolean {
  return lookup(extensionOf(name)) !== undefined;
}

function lookup(extension: string): string | undefined {
  return typeOfExtension[extension];
}

function sharesSignature({ signature, hasOfficeParts }: Evidence, extension: string): boolean {
  if (hasOfficeParts && officeExtensions.test(extension)) return true;
  return families[signature?.ext ?? '']?.includes(extension) ?? false;
}

function needsSignature(typeOrExtension: string): boolean {
  if (optionalSignatures.test(typeOrExtension)) return false;
  return (
    typeOrExtension === 'image/svg+xml' ||
    supportedMimeTypes.has(typeOrExtension) ||
    supportedExtensions.has(typeOrExtension) ||
    (families.cfb?.some(
      (extension) => lookup(extension) === typeOrExtension && typeOrExtension !== unknownType,
    ) ??
      false)
  );
}

function isMarkup(type: string): boolean {
  return /html|xml/.test(type);
}

function isTextType(type: string): boolean {
  return /^text\/|[/+](xml|json|yaml|toml|javascript)$/.test(type);
}

function isMedia(type: string): boolean {
  return /^(image|audio|video)\//.test(type);
}
