import { TriangleAlert } from 'lucide-react';
import { useEffect, useState } from 'react';
import { formatBytes } from '../ui/format';
import { Loading, Notice } from '../ui/states';

const mostShown = 128 * 1024;

/** Fetches only the beginning, so that a log of gigabytes opens as quickly as a note. */
export function TextViewer({ url, size }: { url: string; size: number }) {
  const [text, setText] = useState<string>();
  const [failed, setFailed] = useState(false);

  useEffect(() => {
    const stop = new AbortController();
    readBeginning(url, size > mostShown, stop.signal).then(
      setText,
      () => stop.signal.aborted || setFailed(true),
    );
    return () => stop.abort();
  }, [url, size]);

  if (failed)
    return (
      <Notice
        icon={TriangleAlert}
        title="The text could not be loaded"
        text="Close this and open it again."
      />
    );
  if (text === undefined) return <Loading />;
  return (
    <div className="text-viewer">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll the text */}
      <pre tabIndex={0}>{text}</pre>
      {size > mostShown && (
        <p className="hint">
          The first {formatBytes(mostShown)} of {formatBytes(size)}. Download the file to read the rest.
        </p>
      )}
    </div>
  );
}

async function readBeginning(url: string, isCut: boolean, signal: AbortSignal): Promise<string> {
  const response = await fetch(url, { headers: { Range: `bytes=0-${mostShown - 1}` }, signal });
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (first === 0xfe && second === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  try {
    // `stream` holds back a character that the range has cut in two.
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: isCut });
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
