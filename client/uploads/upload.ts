/** Browsers open six connections to a host, and the rest of the page needs some. */
export const parallelUploads = 3;

/** Where files go. Without a folder, to the owner's top. */
export interface Destination {
  ownerId: string;
  folderId?: string | null | undefined;
}

export interface FileInfo {
  name: string;
  size: number;
  type: string;
  lastModified: number;
  description: string;
  /** The folders that it lies in, from the one that was chosen down, such as `Taxes/2023`. */
  folderPath?: string | undefined;
  /** What it is stored as, to stand beside the document that has its name. */
  newName?: string | undefined;
  /** The document that has its name, and whose next version it is to be. */
  existingId?: string | undefined;
}

/** A file that was chosen, with what was said about it. */
export interface Draft extends FileInfo {
  id: string;
  file: File;
}

export interface StoredDocument {
  id: string;
  name: string;
  version?: number;
  sha256?: string;
}

export interface UploadResult {
  stored: StoredDocument[];
  /** `index` is that of the entry at fault, if any is. */
  problems: { message: string; code?: string; index?: number | undefined }[];
}

/** `interrupted` is an upload from before a reload: the browser needs to be given its files again. */
export type Status = 'waiting' | 'sending' | 'paused' | 'interrupted' | 'stored' | 'failed' | 'cancelled';

/** A folder, or many files, whose uploads share one line of progress. */
export interface Bulk {
  id: string;
  title: string;
  /** `localStorage` had no room for some of its uploads. */
  partlySaved?: boolean;
}

/** What is sent as one: a single file, an all-or-nothing group, or a batch of a bulk's files. */
export interface Upload extends UploadResult, Destination {
  id: string;
  bulk?: Bulk | undefined;
  /** In place of files: the paths of folders that no file would make. */
  emptyFolders?: string[] | undefined;
  entries: FileInfo[];
  /** In the order of `entries`. Missing when they cannot be sent, or no longer need to be. */
  files?: File[] | undefined;
  status: Status;
  resumable: boolean;
  uploadUrl?: string | undefined;
  sent: number;
  bytesPerSecond?: number | undefined;
  /** Why it waits between two tries. */
  retrying?: string | undefined;
  /** The path of another document with the very same bytes. */
  sameAs?: string | undefined;
}

export const resumableAbove = 50 * 1024 * 1024;

export function pathOf({ folderPath, name }: Pick<FileInfo, 'folderPath' | 'name'>): string {
  return folderPath ? `${folderPath}/${name}` : name;
}

/** All that a page can know a file by, short of reading it. */
export function identityOf(file: FileInfo): string {
  return `${file.size} ${file.lastModified} ${pathOf(file)}`;
}

/** The chosen folder that a path lies in. */
export function topOf(path: string): string {
  return path.replace(/\/.*/s, '');
}

export function isGroup({ bulk, entries }: Upload): boolean {
  return !bulk && entries.length > 1;
}

/** How many of its files the server already had, under their names. */
export function countUnchanged({ entries, stored }: Upload): number {
  return stored.filter(({ id }, index) => id === entries[index]?.existingId).length;
}

/** Where an upload goes, and what the server does about a taken name. Nothing is replaced or doubled unasked. */
export function placementOf({ ownerId, folderId, entries }: Upload) {
  const ifExists: 'NEW_VERSION' | 'FAIL' = entries.some(({ existingId }) => existingId)
    ? 'NEW_VERSION'
    : 'FAIL';
  return { ...(folderId ? { folderId } : { ownerId }), ifExists };
}

/** What the server is told about a file, by either protocol. */
export function argumentsOf({ newName, description, folderPath, lastModified }: FileInfo) {
  const date = new Date(lastModified);
  // A damaged date must not cost the file.
  const hasDate = lastModified !== 0 && date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999;
  return {
    name: newName,
    description: description || undefined,
    folderPath,
    modifiedAt: hasDate ? date.toISOString() : undefined,
  };
}

export function totalSize(files: { size: number }[]): number {
  return files.reduce((total, file) => total + file.size, 0);
}

export function countFiles(uploads: Upload[]): number {
  return uploads.reduce((total, { entries }) => total + entries.length, 0);
}

export function isResumable(files: { size: number }[]): boolean {
  return files.length === 1 && totalSize(files) > resumableAbove;
}

export function isFullySent({ sent, entries }: Upload): boolean {
  return sent > 0 && sent >= totalSize(entries);
}

/** Once the last byte has left, stopping would not keep the server from storing it. */
export function isStoring(upload: Upload): boolean {
  return upload.status === 'sending' && isFullySent(upload) && !upload.retrying;
}

export function isRunning({ status }: Upload): boolean {
  return status === 'waiting' || status === 'sending';
}

export function isFinished({ status }: Upload): boolean {
  return status === 'stored' || status === 'failed' || status === 'cancelled';
}

const permanentCodes = [
  'FILE_EMPTY',
  'FILE_TOO_LARGE',
  'FILE_TYPE_NOT_ALLOWED',
  'FILE_INFECTED',
  'FILE_NOT_SCANNABLE',
  'INVALID',
  'REQUIRED',
];

/** The same bytes would meet the same refusal. */
export function isPermanentFailure({ problems }: Pick<UploadResult, 'problems'>): boolean {
  return problems.some(({ code = '' }) => permanentCodes.includes(code));
}

/** It waits to be told what to do about a name that is taken. */
export function needsChoice(upload: Upload): boolean {
  return upload.status === 'failed' && upload.problems.some(isTaken) && !isPermanentFailure(upload);
}

export function isTaken({ code }: { code?: string }): boolean {
  return code === 'TAKEN';
}

export function canRetry(upload: Upload): boolean {
  return (
    isFinished(upload) && upload.files !== undefined && !isPermanentFailure(upload) && !needsChoice(upload)
  );
}

/** Whether it is still wanted, and can still succeed. */
export function isUnfinished(upload: Upload): boolean {
  return upload.status === 'failed' ? canRetry(upload) || needsChoice(upload) : !isFinished(upload);
}
