import { setTimeout as sleep } from 'node:timers/promises';
import { requireUsers } from '../app/tasks/task.js';
import { withWorker } from '../app/worker.js';
import type { Report } from '../backup/inspect.js';
import { OperatorError } from '../common/errors/operator-error.js';
import { counted } from '../common/text.js';
import { Reindexing } from '../features/search/reindexing.js';
import type { Invocation } from './command.js';
import { commandLogger, requireExistingData } from './offline.js';
import { withProgress } from './progress.js';
import { nextStopSignal } from './stop-signal.js';

/** Where there is no terminal for a bar. */
const lineInterval = 10_000;

const figure = (count: number) => count.toLocaleString('en');

export async function reindex({ config, options }: Invocation): Promise<number> {
  if (config.search.reading === 'off')
    throw new OperatorError('Nothing can be read while HOLDALL_READING is off.');
  requireExistingData(config);
  const log = await commandLogger();
  return withWorker(
    config,
    log,
    ({ services }) => services.searchJobs,
    async ({ core: { db, jobs } }) => {
      await requireUsers(db);
      const stopSignal = nextStopSignal();
      const reindexing = await Reindexing.begin(db, jobs, options.missing === true);
      const total = await reindexing.remaining();
      console.log(`Indexing ${counted(total, 'document')}.`);
      jobs.wake();
      if (!(await withProgress((report) => follow(reindexing, total, report, stopSignal), figure))) {
        console.log('Stopped. A server or a worker will read the rest.');
        return 1;
      }
      const counts = await reindexing.statusCounts();
      const [ready, locked, failed] = (['ready', 'locked', 'failed'] as const).map((status) =>
        figure(counts.get(status) ?? 0),
      );
      console.log(`Done. With text: ${ready}. Locked: ${locked}. Failed: ${failed}.`);
      return 0;
    },
  );
}

/** False if it was stopped. */
async function follow(reindexing: Reindexing, total: number, report: Report, stopSignal: Promise<string>) {
  report.begin(total);
  let printedAt = performance.now();
  for (let left = total, pause = 250; left > 0; ) {
    if (await Promise.race([stopSignal, sleep(pause, undefined, { ref: false })])) return false;
    const [before, start] = [left, performance.now()];
    left = await reindexing.remaining();
    // Counting a large backlog must not keep the database from working on it.
    pause = Math.max(250, 20 * (performance.now() - start));
    report.advance(before - left);
    if (process.stderr.isTTY || performance.now() - printedAt < lineInterval) continue;
    console.log(`${figure(total - left)} of ${figure(total)}`);
    printedAt = performance.now();
  }
  return true;
}
