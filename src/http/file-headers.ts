import { encodeSegment } from '../auth/signed-urls.js';
import type { Disposition } from '../documents/downloads.js';

/** RFC 6266: an ASCII name for old clients, then the real one. */
export function contentDisposition(disposition: Disposition, name: string): string {
  const ascii = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]|["\\]|%(?=[0-9a-f]{2})/giu, '_');
  return `${disposition}; filename="${ascii}"; filename*=UTF-8''${encodeSegment(name)}`;
}

/**
 * Keeps an upload that is opened by URL from running script on our origin. Browsers will not show a PDF, or
 * play media, inside a sandbox; those formats run no script there, and `nosniff` holds them to their type.
 */
export function contentSecurityPolicy(contentType: string): string {
  const inert = /^(application\/pdf|(audio|video)\/[\w.-]+)$/.test(contentType);
  return inert
    ? "script-src 'none'"
    : "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:";
}
