import { extensionOf } from './file-name.js';
import { isKindOf, typeNeedsSignature, typeOfExtension, unknownType } from './formats.js';
import { essenceOf } from './multipart/header-value.js';
import type { Evidence } from './sniff.js';

/**
 * The bytes decide. Where they leave a choice, the extension makes it, and then the declared type; but
 * neither can claim a format that the bytes contradict.
 */
export function contentTypeOf(evidence: Evidence, name: string, declared: string | undefined): string {
  const { signature, isText } = evidence;
  const named = typeOfExtension(extensionOf(name), isText);
  const claimed = claimedType(declared);
  if (signature?.isHint) return named && couldBeText(named) ? named : signature.mime;
  if (signature) return [named, claimed].find((type) => type && isKindOf(signature, type)) ?? signature.mime;
  if (named && (isText ? couldBeText(named) : !typeNeedsSignature(named))) return named;
  // Anyone can make up an `image/…`, so a claim alone never makes a file one.
  if (claimed && couldBeText(claimed)) return claimed;
  return isText ? 'text/plain' : unknownType;
}

function couldBeText(type: string): boolean {
  return !typeNeedsSignature(type) && !/^(image|audio|video|font)\//.test(type);
}

/** Without parameters. Undefined if it is no media type, or a client's default: curl calls any body a form. */
function claimedType(declared: string | undefined): string | undefined {
  const type = essenceOf(declared ?? '');
  const wellFormed =
    /^(application|text|message|model|chemical|image|audio|video|font)\/[\w.+-]{1,100}$/.test(type);
  return wellFormed && type !== unknownType && type !== 'application/x-www-form-urlencoded'
    ? type
    : undefined;
}
