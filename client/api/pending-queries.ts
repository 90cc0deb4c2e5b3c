import type { Exchange, Operation, OperationResult } from 'urql';
import { pipe, tap } from 'wonka';
import { sleep } from './retry';

const lookAgainAfter = 100;
/** For a query that never ends. */
const longestWait = 20_000;

const pendingKeys = new Set<number>();

function onOperation({ kind, key }: Operation): void {
  if (kind === 'query') pendingKeys.add(key);
  if (kind === 'teardown') pendingKeys.delete(key);
}

function onResult({ operation }: OperationResult): void {
  pendingKeys.delete(operation.key);
}

/** Not a `mapExchange`, which is not told when a query is given up. */
export const trackQueries: Exchange =
  ({ forward }) =>
  (operations) =>
    pipe(operations, tap(onOperation), forward, tap(onResult));

/** A refresh drops the queries under way. One that repeats must wait for this, or a slow query would never arrive. */
export async function untilIdle(): Promise<void> {
  for (let waited = 0; pendingKeys.size > 0 && waited < longestWait; waited += lookAgainAfter)
    await sleep(lookAgainAfter);
}
