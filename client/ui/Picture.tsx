import { type ReactNode, useState } from 'react';

/** A decorative image, with `children` in its place if there is none or it fails to load. */
export function Picture({ url, children }: { url: string | null; children: ReactNode }) {
  const [broken, setBroken] = useState<string>();
  if (!url || url === broken) return children;
  return <img src={url} alt="" loading="lazy" draggable={false} onError={() => setBroken(url)} />;
}
