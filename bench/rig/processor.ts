import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from './servers.js';

const ticksASecond = 100;

/** Seconds of processor time so far, of a server's and its database's processes and their children. Linux only. */
export function processorTime({ pid, databasePid }: Server): number {
  if (process.platform !== 'linux') return Number.NaN;
  const roots = [pid, databasePid];
  let ticks = 0;
  for (const name of readdirSync('/proc').filter((entry) => /^\d+$/.test(entry))) {
    const fields = statFields(name);
    if (!roots.includes(Number(name)) && !roots.includes(Number(fields[1]))) continue;
    // User and system time: its own, then that of its children that have ended.
    for (const field of fields.slice(11, 15)) ticks += Number(field);
  }
  return ticks / ticksASecond;
}

/** Waits until a server has done the work that follows uploads, which would otherwise slow the next one's turn. */
export async function untilQuiet(server: Server): Promise<void> {
  for (let tries = 0; tries < 100; tries++) {
    const before = processorTime(server);
    await sleep(600);
    if (!(processorTime(server) - before > 0.05)) return;
  }
}

/** Those after the program's name, which may hold spaces. None if the process has just ended. */
function statFields(pid: string): string[] {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  } catch {
    return [];
  }
}
