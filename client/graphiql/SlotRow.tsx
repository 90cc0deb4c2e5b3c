import { Button, CloseIcon, cn, UnStyledButton } from '@graphiql/react';
import { type DragEvent, useRef, useState } from 'react';
import { describePath } from './json';
import type { FileSlot, Slot } from './slots';

interface Props {
  slot: Slot;
  file: File | undefined;
  onChoose(files: File[]): void;
  onRemove(slot: FileSlot): void;
}

/** One place for files: a button to choose them, and a target to drop them on. */
export function SlotRow({ slot, file, onChoose, onRemove }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const [isDropTarget, setIsDropTarget] = useState(false);
  const [refusal, setRefusal] = useState<string>();
  const place = describePath(slot.path);
  const action = slot.kind === 'list' ? 'Add files' : file ? 'Replace' : 'Choose file';

  function choose(files: File[]) {
    setRefusal(undefined);
    if (files.length > 0) onChoose(files);
  }

  function dragOver(event: DragEvent) {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setIsDropTarget(true);
  }

  function drop(event: DragEvent) {
    event.preventDefault();
    setIsDropTarget(false);
    const { files, items } = event.dataTransfer;
    if ([...items].some((item) => item.webkitGetAsEntry()?.isDirectory))
      setRefusal('Drop files, not a folder');
    else if (slot.kind === 'file' && files.length > 1) setRefusal(`Drop one file here, not ${files.length}`);
    else choose([...files]);
  }

  return (
    <li
      className={cn('slot', !file && 'slot-empty', slot.kind === 'list' && 'slot-list')}
      data-drop-target={isDropTarget}
      onDragOver={dragOver}
      onDragLeave={() => setIsDropTarget(false)}
      onDrop={drop}
    >
      <code>{place}</code>
      <span className="slot-status" aria-live="polite">
        {refusal ? <span className="slot-problem">{refusal}</span> : <Status slot={slot} file={file} />}
      </span>
      <span className="slot-actions">
        <Button type="button" aria-label={`${action}: ${place}`} onClick={() => input.current?.click()}>
          {action}
        </Button>
        {slot.kind === 'file' && (slot.label || slot.item) && (
          <UnStyledButton type="button" aria-label={`Remove ${place}`} onClick={() => onRemove(slot)}>
            <CloseIcon aria-hidden="true" />
          </UnStyledButton>
        )}
      </span>
      <input
        ref={input}
        type="file"
        hidden
        multiple={slot.kind === 'list'}
        onChange={({ target }) => {
          choose([...(target.files ?? [])]);
          // Otherwise choosing the same file again would raise no event.
          target.value = '';
        }}
      />
    </li>
  );
}

function Status({ slot, file }: Pick<Props, 'slot' | 'file'>) {
  if (file) {
    return (
      <>
        <strong title={file.name}>{file.name}</strong> <small>{formatSize(file.size)}</small>
      </>
    );
  }
  if (slot.kind === 'list') return 'Drop files here';
  if (slot.label) return <span className="slot-problem">Not attached: {slot.label}</span>;
  return slot.required ? 'Drop a file here' : 'Optional: drop a file here';
}

function formatSize(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}
