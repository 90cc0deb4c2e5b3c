import type { CombinedError } from 'urql';
import { createStore } from '../ui/store';
import { hasCode } from './errors';
import { untilIdle } from './pending-queries';

/** Every query on screen runs again when this rises. Lists and usage then agree with no cache to patch. */
export const revision = createStore(0);
export const reachable = createStore(true);
export const rateLimited = createStore(false);

const minInterval = 500;
const reconnectEvery = 3000;
/** Signed URLs in the results last an hour. */
const renewEvery = 15 * 60_000;

let lastRefresh = -Infinity;
let isScheduled = false;

/** A burst of calls, as from many small uploads, gives one refresh now and one at its end. */
export function refresh(): void {
  if (isScheduled) return;
  isScheduled = true;
  setTimeout(
    () => {
      isScheduled = false;
      lastRefresh = performance.now();
      revision.set(revision.get() + 1);
    },
    Math.max(lastRefresh + minInterval - performance.now(), 0),
  );
}

let isWaiting = false;

/** For what may repeat without end. */
export function refreshWhenIdle(): void {
  if (isWaiting) return;
  isWaiting = true;
  void untilIdle().then(() => {
    isWaiting = false;
    refresh();
  });
}

let later: number | undefined;

/** In place of any that is already waiting. */
function refreshAfter(milliseconds: number): void {
  clearTimeout(later);
  later = setTimeout(refresh, milliseconds);
}

export function reportReachable(answered: boolean): void {
  reachable.set(answered);
  if (!answered) refreshAfter(reconnectEvery);
}

let refusedRevision: number | undefined;

/** Takes the outcome of whatever a refresh asks again. If it was refused for its rate, one follows after the wait. */
export function reportRate(error: CombinedError | undefined): void {
  const seconds = Number(error?.graphQLErrors[0]?.extensions.retryAfterSeconds);
  if (hasCode(error, 'RATE_LIMITED') && seconds > 0) {
    refusedRevision = revision.get();
    refreshAfter(seconds * 1000);
  }
  // That one query got through does not help the others of the same refresh.
  rateLimited.set(refusedRevision === revision.get());
}

export function startAutoRefresh(): void {
  const refreshIfSeen = () => document.hidden || refresh();
  document.addEventListener('visibilitychange', refreshIfSeen);
  addEventListener('online', refreshIfSeen);
  setInterval(refreshIfSeen, renewEvery);
}
