import { Search } from 'lucide-react';
import { useEffect, useState } from 'react';
import { setSearchParams, useSearchParams } from './search-params';

/** Milliseconds without a key, after which a search is sent. */
export const typingPause = 200;

/** Keeps the address's `q` in step with what is typed. */
export function SearchBox({ label }: { label: string }) {
  const search = useSearchParams().get('q') ?? '';
  const [typed, setTyped] = useState<string>();

  useEffect(() => {
    if (typed === undefined) return;
    const timer = setTimeout(() => {
      setSearchParams({ q: typed });
      setTyped((latest) => (latest === typed ? undefined : latest));
    }, typingPause);
    return () => clearTimeout(timer);
  }, [typed]);

  return (
    <div className="search">
      <Search />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        maxLength={200}
        value={typed ?? search}
        onChange={(event) => setTyped(event.target.value)}
      />
    </div>
  );
}
