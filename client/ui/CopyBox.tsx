import { Copy } from 'lucide-react';
import { copyText } from './browser';
import { IconButton } from './IconButton';
import { toast, toastFailure } from './Toasts';

export function CopyBox({ what, text }: { what: string; text: string }) {
  const copy = () => copyText(Promise.resolve(text)).then(() => toast(`Copied the ${what}.`), toastFailure);
  return (
    <div className="copy-box">
      <code>{text}</code>
      <IconButton icon={Copy} label={`Copy the ${what}`} onClick={copy} />
    </div>
  );
}
