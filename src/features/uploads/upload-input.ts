import { createHash } from 'node:crypto';
import { type Problem, problems } from '../../common/errors/input-problems.js';
import { type JsonObject, withSortedKeys } from '../../common/json.js';
import { baseNameOf, cleanFileName } from '../../intake/file-name.js';
import { applyRule, type FileRule } from '../../intake/file-rule.js';
import { type ArrivedFile, StagedFile } from '../../intake/staged-file.js';
import { checkLabels, cleanDescription, type Labels } from '../documents/labels.js';
import { checkMetadata } from '../documents/metadata.js';
import { cleanTags } from '../documents/tags.js';
import { parseFolderPath } from '../folders/names.js';

/** A file, and what its sender says about it. */
export interface UploadInput {
  /** Undefined if it was not admitted. */
  file: ArrivedFile | undefined;
  name?: string | null | undefined;
  description?: string | null | undefined;
  sha256?: string | null | undefined;
  folderPath?: string | null | undefined;
  tags?: string[] | null | undefined;
  metadata?: JsonObject | null | undefined;
  modifiedAt?: Date | null | undefined;
  replaces?: string | null | undefined;
}

export const ifExistsChoices = ['KEEP_BOTH', 'NEW_VERSION', 'FAIL'] as const;

export interface UploadOptions {
  /** By default the owner of the folder or of what is replaced, or else the caller. Only an admin may name another. */
  ownerId?: string | null | undefined;
  folderId?: string | null | undefined;
  ifExists?: (typeof ifExistsChoices)[number] | null | undefined;
  /** What the first of the files that replace a version names. */
  replaces?: string | null | undefined;
  idempotencyKey?: string | null | undefined;
  /** The key was made by the server, and so cannot clash with a client's. */
  keySource?: 'server';
  /** An empty file is stored whatever the rule says of emptiness and types, since its bytes are still to come. */
  acceptsPlaceholder?: boolean;
}

export interface ValidUpload extends Labels {
  source: StagedFile;
  contentType: string;
}

export function labelsOf({ name, description }: Omit<UploadInput, 'file'>, filename: string): Labels {
  return {
    name: name == null ? filename || 'unnamed' : cleanFileName(name),
    description: cleanDescription(description),
  };
}

/** What is wrong with an upload whatever its bytes turn out to be. */
export function validateMetadata(input: Omit<UploadInput, 'file'>, filename: string): Problem[] {
  const path = parseFolderPath(input.folderPath ?? '');
  const malformed = input.sha256 != null && !/^[0-9a-f]{64}$/i.test(input.sha256.trim());
  return [
    ...checkLabels(labelsOf(input, filename)),
    ...(malformed ? [problems.badChecksum()] : []),
    ...(input.tags ? (cleanTags(input.tags).problems ?? []) : []),
    ...(input.metadata ? checkMetadata(input.metadata) : []),
    ...(path.problems ?? []),
    ...(input.replaces != null && path.value?.length ? [problems.replacesWithPath()] : []),
  ];
}

export function validateUpload(
  rule: FileRule,
  input: UploadInput,
  file: ArrivedFile,
): { valid?: ValidUpload; problems: Problem[] } {
  const labels = labelsOf(input, file.filename);
  const { value, problems: fileProblems = [] } = applyRule(rule, file, labels.name);
  const found = [...fileProblems, ...validateMetadata(input, file.filename)];
  const expected = found.some((problem) => problem.field[0] === 'sha256')
    ? undefined
    : input.sha256?.trim().toLowerCase();
  if (expected !== undefined && file instanceof StagedFile && expected !== file.sha256) {
    found.push(problems.checksumMismatch(labels.name, file.sha256));
  }
  if (!value || found.length > 0) return { problems: found };
  return { valid: { source: value.file, contentType: value.contentType, ...labels }, problems: [] };
}

/**
 * The same for two uploads exactly when they would store the same thing. Version 0.1.0 recorded only the first
 * hash, which knows no more of a name than follows its last slash, so a record is compared as a prefix.
 */
export function fingerprintOf(ownerId: string, input: UploadInput, options: UploadOptions): string | null {
  const { file } = input;
  const sha256 = file instanceof StagedFile ? file.sha256 : file?.whole?.sha256;
  if (!file || sha256 === undefined) return null;
  const labels = labelsOf(input, file.filename);
  const names = new Set([input.name == null ? labels.name : baseNameOf(input.name), labels.name]);
  const placement = placementOf(input, options);
  const hashWith = (name: string) =>
    createHash('sha256')
      .update(JSON.stringify([ownerId, sha256, { ...labels, name }, ...placement]))
      .digest('hex');
  return [...names].map(hashWith).join('');
}

/** Nothing for an upload without these arguments, whose fingerprint is then what version 0.1.0 made. */
function placementOf(input: UploadInput, { folderId, ifExists }: UploadOptions): unknown[] {
  const { folderPath, tags, metadata, modifiedAt, replaces } = input;
  const given = [
    folderId,
    ifExists === 'KEEP_BOTH' ? undefined : ifExists,
    folderPath || undefined,
    tags,
    metadata && (checkMetadata(metadata).length > 0 ? 'refused' : withSortedKeys(metadata)),
    modifiedAt,
    // Here a name that is left out means another thing than the file's own.
    replaces == null ? undefined : [replaces, input.name == null, input.description == null],
  ];
  return given.some((value) => value != null) ? given : [];
}
