import { refreshWhenIdle } from '../api/refresh';

const shortestPause = 500;
const longestPause = 4000;

/**
 * Refreshes at once for a lone change. While changes keep coming the pause between refreshes doubles,
 * and the last change always gets one.
 */
export class PacedRefresh {
  private isWanted = false;
  private timer: number | undefined;

  request(): void {
    this.isWanted = true;
    if (this.timer === undefined) this.run(shortestPause);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private run(pause: number): void {
    this.timer = undefined;
    if (!this.isWanted) return;
    this.isWanted = false;
    refreshWhenIdle();
    this.timer = setTimeout(() => this.run(Math.min(pause * 2, longestPause)), pause);
  }
}
