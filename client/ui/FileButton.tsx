import { type ReactNode, useRef } from 'react';

interface Props {
  onChoose(files: File[]): void;
  multiple?: boolean;
  accept?: string | undefined;
  className?: string;
  children: ReactNode;
}

export function FileButton({ onChoose, multiple, accept, className = 'button', children }: Props) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button type="button" className={className} onClick={() => input.current?.click()}>
        {children}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple={multiple}
        accept={accept}
        onChange={({ currentTarget }) => {
          onChoose([...(currentTarget.files ?? [])]);
          // Or choosing the same file again would not count as a change.
          currentTarget.value = '';
        }}
      />
    </>
  );
}
