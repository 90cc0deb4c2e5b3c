import { sleep } from './retry';

/** Any longer, and a person had better be told. */
const longestWait = 10;

/** Waits out a short rate limit. A request that gets 429 has changed nothing, so a mutation can be repeated too. */
export const patientFetch: typeof fetch = async (input, init) => {
  for (let waited = 0; ; ) {
    const response = await fetch(input, init);
    const seconds = response.status === 429 ? Number(response.headers.get('Retry-After')) : 0;
    waited += seconds;
    if (!(seconds > 0) || waited > longestWait) return response;
    await sleep(seconds * 1000, init?.signal);
  }
};
