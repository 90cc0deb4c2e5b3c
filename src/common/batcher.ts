interface Call<Input, Output> {
  input: Input;
  resolve(output: Output): void;
  reject(error: unknown): void;
}

/**
 * Serves concurrent calls with one run: calls that arrive during a run share the next. A run always
 * starts after the calls it serves, so none of them gets an answer older than its question.
 * `run` returns a function that picks each caller's share of the result.
 */
export function batched<Input, Output>(
  run: (inputs: Input[]) => Promise<(input: Input) => Output>,
  maxCalls = 500,
): (input: Input) => Promise<Output> {
  const waiting: Call<Input, Output>[] = [];
  let running = false;

  async function drain(): Promise<void> {
    while (waiting.length > 0) {
      const calls = waiting.splice(0, maxCalls);
      try {
        const share = await run(calls.map((call) => call.input));
        for (const call of calls) call.resolve(share(call.input));
      } catch (error) {
        // Those who queued behind a failure get their own try, not this error.
        for (const call of calls) call.reject(error);
      }
    }
    running = false;
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      if (running) return;
      running = true;
      setImmediate(drain);
    });
}

/** `batched` with a queue for each key, so that a slow run delays only the calls with its key. */
export function batchedByKey<Input, Output>(
  keyOf: (input: Input) => string,
  run: (inputs: Input[]) => Promise<(input: Input) => Output>,
  maxCalls?: number,
): (input: Input) => Promise<Output> {
  const queues = new Map<string, { calls: number; call: (input: Input) => Promise<Output> }>();
  return (input) => {
    const key = keyOf(input);
    const queue = queues.get(key) ?? { calls: 0, call: batched(run, maxCalls) };
    queues.set(key, queue);
    queue.calls++;
    return queue.call(input).finally(() => {
      if (--queue.calls === 0) queues.delete(key);
    });
  };
}

/** `batched` for a lookup of rows by key. */
export function batchedLookup<Row>(
  find: (keys: string[]) => Promise<Row[]>,
  keyOf: (row: Row) => string,
): (key: string) => Promise<Row | undefined> {
  return batched(async (keys: string[]) => {
    const rows = new Map((await find([...new Set(keys)])).map((row) => [keyOf(row), row]));
    return (key) => rows.get(key);
  });
}

/** `batched` for work without input, such as syncing a folder. */
export function shared<Result>(work: () => Promise<Result>): () => Promise<Result> {
  const call = batched<undefined, Result>(async () => {
    const result = await work();
    return () => result;
  }, Infinity);
  return () => call(undefined);
}

/** Hands on together what comes in one turn of the event loop, or sooner once there are `most`. `take` must not throw. */
export function gathered<Item>(take: (items: Item[]) => void, most = Infinity): (item: Item) => void {
  const waiting: Item[] = [];
  const flush = (): void => {
    if (waiting.length > 0) take(waiting.splice(0));
  };
  return (item) => {
    if (waiting.push(item) === 1) setImmediate(flush);
    if (waiting.length >= most) flush();
  };
}
