import { spawnSync } from 'node:child_process';
import type { TestContext } from 'vitest';

/** For the few tests that need more than Node. Without it they are skipped with the reason, and in CI they fail. */
export function requireCommand({ skip }: TestContext, command: string[], what: string) {
  const [program, ...args] = command;
  const { status, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (status === 0) return;
  const reason = `This test needs ${what}: ${error?.message ?? stderr.trim()}`;
  if (process.env.CI) throw new Error(reason);
  skip(reason);
}
