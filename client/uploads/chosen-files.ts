import { sleep } from '../api/retry';
import { randomId } from '../ui/browser';
import { type Draft, identityOf, pathOf } from './upload';

/** What was chosen, dropped or pasted. */
export interface Chosen {
  drafts: Draft[];
  /** The path of every folder that the browser told of. */
  folders: string[];
  /** The names of what was passed over inside folders. */
  skipped: string[];
  /** The paths of what the browser could not open. */
  unreadable: string[];
}

export const nothingChosen = (): Chosen => ({ drafts: [], folders: [], skipped: [], unreadable: [] });

/** What systems and programs leave in a folder, and mostly keep out of its owner's sight. */
const systemFiles = [
  /^\./,
  // Windows
  /^((eh)?thumbs(_vista)?\.db|desktop\.ini|\$recycle\.bin|system volume information)$/i,
  // macOS, Linux and Synology
  /^(Icon\r|__MACOSX|lost\+found|@eaDir|#recycle)$/,
  // Office's lock and temporary files, editors' backups, and unfinished downloads
  /^~\$|^~.*\.tmp$|~$|\.crdownload$/i,
];

const isSystemFile = (name: string) => systemFiles.some((pattern) => pattern.test(name));
/** A folder's name can have a backslash, which the server would read as the end of that name. */
const withoutBackslashes = (path: string) => path.replaceAll('\\', '-');
const isFile = (entry: FileSystemEntry): entry is FileSystemFileEntry => entry.isFile;
const isFolder = (entry: FileSystemEntry): entry is FileSystemDirectoryEntry => entry.isDirectory;

/** A dropped folder keeps its tree. What is dropped by itself is always taken. */
export async function readDrop({ items }: DataTransfer): Promise<Chosen> {
  const chosen = nothingChosen();
  // The items can only be read during the event.
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const pause = pacer();
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await readEntry(entry, undefined, chosen);
    else if (file) chosen.drafts.push(draftOf(file));
    await pause();
  }
  return chosen;
}

async function readEntry(
  entry: FileSystemEntry,
  folderPath: string | undefined,
  chosen: Chosen,
): Promise<void> {
  const path = withoutBackslashes(pathOf({ folderPath, name: entry.name }));
  try {
    if (isFile(entry)) {
      const file = await new Promise<File>((resolve, reject) => entry.file(resolve, reject));
      chosen.drafts.push(draftOf(file, folderPath));
    }
    if (!isFolder(entry)) return;
    const reader = entry.createReader();
    for (;;) {
      const children = await new Promise<FileSystemEntry[]>((resolve, reject) =>
        reader.readEntries(resolve, reject),
      );
      if (children.length === 0) break;
      chosen.skipped.push(...children.map(({ name }) => name).filter(isSystemFile));
      const wanted = children.filter(({ name }) => !isSystemFile(name));
      await Promise.all(wanted.filter(isFile).map((child) => readEntry(child, path, chosen)));
      for (const child of wanted.filter(isFolder)) await readEntry(child, path, chosen);
    }
    chosen.folders.push(path);
  } catch {
    chosen.unreadable.push(path);
  }
}

/** The files of a file input. One that takes a folder tells of no empty ones. */
export async function readInput(files: File[]): Promise<Chosen> {
  const drafts: Draft[] = [];
  const folders = new Set<string>();
  const skipped = new Map<string, string>();
  const pause = pacer();
  for (const file of files) {
    const names = withoutBackslashes(file.webkitRelativePath).split('/');
    const systemAt = names.findIndex((name, depth) => depth > 0 && isSystemFile(name));
    const parents = names.slice(0, systemAt);
    for (const depth of parents.keys()) folders.add(parents.slice(0, depth + 1).join('/'));
    const systemName = names[systemAt];
    if (systemName) skipped.set([...parents, systemName].join('/'), systemName);
    else drafts.push(draftOf(file, parents.join('/') || undefined));
    await pause();
  }
  return { drafts, folders: [...folders], skipped: [...skipped.values()], unreadable: [] };
}

/** A folder that is added a second time counts once. */
export function combine(earlier: Chosen, added: Chosen): Chosen {
  const again = new Set(added.drafts.filter(({ folderPath }) => folderPath).map(identityOf));
  return {
    drafts: [...earlier.drafts.filter((draft) => !again.has(identityOf(draft))), ...added.drafts],
    folders: [...new Set([...earlier.folders, ...added.folders])],
    skipped: [...earlier.skipped, ...added.skipped],
    unreadable: [...earlier.unreadable, ...added.unreadable],
  };
}

function draftOf(file: File, folderPath?: string): Draft {
  const { name, size, type, lastModified } = file;
  return { id: randomId(), file, name, size, type, lastModified, folderPath, description: '' };
}

/** Reading a file's size can wait for the disk. Awaiting the result lets the page draw between thousands of them. */
function pacer(): () => Promise<void> {
  let since = performance.now();
  return async () => {
    if (document.hidden || performance.now() - since < 20) return;
    await sleep(0);
    since = performance.now();
  };
}
