import { untilIdle } from '../api/pending-queries';
import { refresh } from '../api/refresh';
import { sleep } from '../api/retry';

const shortestPause = 500;
const longestPause = 4000;

/**
 * Refreshes at once for a lone change. While changes keep coming the pause between refreshes doubles,
 * and the last change always gets one.
 */
export class PacedRefresh {
  private isWanted = false;
  private isRunning = false;

  request(): void {
    this.isWanted = true;
    if (!this.isRunning) void this.run();
  }

  stop(): void {
    this.isWanted = false;
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    for (let pause = shortestPause; this.isWanted; pause = Math.min(pause * 2, longestPause)) {
      await untilIdle();
      if (!this.isWanted) break;
      this.isWanted = false;
      refresh();
      await sleep(pause);
    }
    this.isRunning = false;
  }
}
