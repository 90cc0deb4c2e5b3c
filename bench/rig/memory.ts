import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export function statusOf(pid: number, name: 'VmRSS' | 'VmHWM'): number {
  return (
    Number(new RegExp(`${name}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024
  );
}

/**
 * Waits until a process that has just started stops giving memory back, which would hide a later rise.
 * V8 gives back the most between 15 and 25 seconds after a start.
 */
export async function settleMemory(pid: number): Promise<void> {
  for (let quiet = 0, seconds = 0, last = Infinity; quiet < 30 && seconds < 150; seconds++) {
    await sleep(1000);
    const now = statusOf(pid, 'VmRSS');
    quiet = last - now > 1 ? 0 : quiet + 1;
    last = now;
  }
}

/** Resident memory in MiB before `work`, and how far above that the kernel saw it go. Linux only. */
export async function memoryDuring(
  pid: number,
  work: () => Promise<unknown>,
): Promise<{ idle: number; rise: number }> {
  writeFileSync(`/proc/${pid}/clear_refs`, '5');
  const idle = statusOf(pid, 'VmRSS');
  await work();
  return { idle, rise: statusOf(pid, 'VmHWM') - idle };
}
