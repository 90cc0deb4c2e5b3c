import { Counter, Gauge, type Registry } from 'prom-client';
import { finishesWithin } from '../common/async.js';
import { shared } from '../common/batcher.js';
import type { Backlog, JobStatistics } from '../jobs/statistics.js';

const timeout = 2000;

export function addJobInstruments(registry: Registry, statistics: JobStatistics): void {
  const registers = [registry];
  // The gauges share one statement. While the database does not answer, they are left out and the rest is served.
  const query = shared(() => statistics.backlogs().catch(() => []));

  const gauge = (name: string, help: string, field: Exclude<keyof Backlog, 'type'>) =>
    new Gauge({
      name,
      help,
      labelNames: ['type'],
      registers,
      async collect() {
        const answer = query();
        const backlogs = (await finishesWithin(answer, timeout)) ? await answer : [];
        this.reset();
        for (const backlog of backlogs) this.set({ type: backlog.type }, backlog[field]);
      },
    });
  gauge('holdall_jobs_queued', 'Jobs that wait for a worker or a retry, on all servers.', 'queued');
  gauge('holdall_jobs_running', 'Jobs under way, on all servers.', 'running');
  gauge('holdall_jobs_oldest_age_seconds', 'How long the oldest queued job has waited.', 'oldestSeconds');

  new Counter({
    name: 'holdall_jobs_total',
    help: "This server's attempts at jobs, by how they ended.",
    labelNames: ['type', 'outcome'],
    registers,
    collect() {
      this.reset();
      for (const [type, counts] of statistics.outcomes)
        for (const [outcome, count] of Object.entries(counts)) this.inc({ type, outcome }, count);
    },
  });
}
