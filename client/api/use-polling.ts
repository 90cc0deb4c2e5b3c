import { useEffect } from 'react';
import { refreshWhenIdle } from './refresh';

/** For what no event tells of. It refreshes at this interval, if there is one, while the tab is shown. */
export function usePolling(milliseconds: number | undefined): void {
  useEffect(() => {
    if (milliseconds === undefined) return;
    const timer = setInterval(() => document.hidden || refreshWhenIdle(), milliseconds);
    return () => clearInterval(timer);
  }, [milliseconds]);
}
