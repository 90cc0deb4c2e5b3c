import { FileIcon, FolderIcon } from '../documents/FileIcon';

export function BulkIcon({ isFolder }: { isFolder: boolean }) {
  return isFolder ? <FolderIcon /> : <FileIcon contentType="multipart/mixed" />;
}
