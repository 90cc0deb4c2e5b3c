import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';

const restFactor = 16;
const shortestRest = 500;
const longestRest = 3000;
const sampleTime = 10;
/** The share of its time above which the event loop is taken to be serving requests. */
const busyShare = 0.1;

/** Lets background writes go one at a time, and while the server is busy, leaves most of the time to requests. */
export class Pacer {
  private readonly oneAtATime = pLimit(1);
  private restUntil = 0;

  run<T>(write: () => Promise<T>): Promise<T> {
    return this.oneAtATime(async () => {
      await this.giveWay();
      const start = performance.now();
      try {
        return await write();
      } finally {
        const end = performance.now();
        this.restUntil = end + Math.min(Math.max((end - start) * restFactor, shortestRest), longestRest);
      }
    });
  }

  private async giveWay(): Promise<void> {
    // Once requests have been seen, a short lull between them does not end the rest.
    for (let time = sampleTime; performance.now() < this.restUntil; time = 5 * sampleTime) {
      const before = performance.eventLoopUtilization();
      await sleep(time);
      if (performance.eventLoopUtilization(before).utilization < busyShare) return;
    }
  }
}
