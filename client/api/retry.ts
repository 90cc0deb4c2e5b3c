import { CombinedError } from 'urql';
import { t } from '../i18n/messages';
import { hasCode, isUnreachable } from './errors';

/** A failure that may pass by itself. `retryAfter`, in seconds, is set if the server asked for another try. */
export class TransientError extends Error {
  constructor(
    message = t('error.unreachable'),
    readonly retryAfter?: number,
  ) {
    super(message);
  }
}

/** Of a reply that is not GraphQL. With 200, it was cut off, or is a hotspot's login page. */
const transientStatuses = [200, 408, 429];

function asTransient(error: unknown): TransientError | undefined {
  if (error instanceof TransientError) return error;
  if (!(error instanceof CombinedError)) return undefined;
  if (hasCode(error, 'UNAUTHENTICATED')) return new TransientError(t('error.loginEnded'));
  const [first] = error.graphQLErrors;
  if (first && (hasCode(error, 'UNAVAILABLE') || hasCode(error, 'RATE_LIMITED')))
    return new TransientError(first.message, Number(first.extensions.retryAfterSeconds) || undefined);
  const isTransient = isUnreachable(error) || (!first && transientStatuses.includes(error.response?.status));
  return isTransient ? new TransientError() : undefined;
}

interface RetryOptions {
  signal: AbortSignal;
  /** Runs before each try. While it throws a transient error, the wait has no end. */
  check(): Promise<void>;
  /** Rises when a try has achieved something that lasts. */
  progress(): number;
  /** Gets what to tell the person meanwhile. */
  onWait(notice: string): void;
}

const pollSeconds = 2;
/** A request that keeps failing while the server answers others is at fault itself, and must make way. */
const backoffSeconds = [1, 2, 4, 8];

/** Repeats `attempt`, which must be idempotent, after transient errors. */
export async function withRetries<Result>(
  attempt: () => Promise<Result>,
  { signal, check, progress, onWait }: RetryOptions,
): Promise<Result> {
  let failures = 0;
  for (;;) {
    const before = progress();
    let checked = false;
    try {
      await check();
      checked = true;
      return await attempt();
    } catch (error) {
      signal.throwIfAborted();
      const transient = asTransient(error);
      if (!transient) throw error;
      if (!checked || progress() > before) failures = 0;
      const seconds = transient.retryAfter ?? (checked ? backoffSeconds[failures++] : pollSeconds);
      if (seconds === undefined) throw error;
      onWait(noticeOf(transient));
      await sleep(seconds * 1000, signal);
    }
  }
}

function noticeOf({ message }: TransientError): string {
  return message === t('error.unreachable')
    ? t('upload.reconnecting')
    : t('upload.retrying', { reason: message });
}

export function sleep(milliseconds: number, signal?: AbortSignal | null): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason);
    signal?.addEventListener('abort', abort, { once: true });
    setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, milliseconds);
  });
}
