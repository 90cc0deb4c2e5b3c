// @slow
import postgres from 'postgres';
import { expect, onTestFinished, test } from 'vitest';
import { spawnHoldall } from '../support/process.js';
import { unpackOnPostgres } from './recorded.js';

/** Holds up whoever needs what the statement locks, until the returned function is called. */
async function hold(url: string, statement: string) {
  const sql = postgres(url, { max: 1 });
  onTestFinished(() => sql.end());
  await sql.unsafe(`begin; ${statement}`);
  return () => sql.unsafe('commit');
}

test('a long upgrade says how far it is, and a second server that it waits', async () => {
  const { settings } = await unpackOnPostgres('1');
  const freeTable = await hold(settings.DATABASE_URL, 'lock table documents');
  const freeNames = await hold(
    settings.DATABASE_URL,
    "select pg_advisory_xact_lock(hashtextextended('holdall:search text', 0))",
  );
  const servers = [1, 2].map(() =>
    spawnHoldall(['serve'], { ...settings, PORT: '0', HOLDALL_READING: 'off' }),
  );
  onTestFinished(() => servers.forEach(({ child }) => void child.kill('SIGKILL')));
  const logs = (pattern: RegExp) =>
    expect
      .poll(() => servers.map(({ output }) => output.stdout).join(), { timeout: 20_000 })
      .toMatch(pattern);

  await logs(/"seconds":\d+,"msg":"Upgrading the database: step 2 of \d\d"/);
  await logs(/Waiting for another process to upgrade the database/);
  await freeTable();
  await logs(/Preparing names for search: \d of [1-9]/);
  await freeNames();
  for (const server of servers) await server.waitFor(/"msg":"listening"/);
});

test.each(['verify', 'reindex'])('%s says so too, but only to a terminal', async (command) => {
  const { settings } = await unpackOnPostgres('1');
  const freeTable = await hold(settings.DATABASE_URL, 'lock table documents');
  const nodeFlags = ['--import', 'data:text/javascript,process.stdout.isTTY=true'];
  const [atTerminal, inScript] = [{ nodeFlags }, {}].map((options) =>
    spawnHoldall([command], settings, options),
  );
  onTestFinished(() => [atTerminal, inScript].forEach(({ child }) => void child.kill('SIGKILL')));
  // The second line, by when the other has had its turn too.
  await atTerminal.waitFor(/(upgrad.* the database.*){2}/is);
  await freeTable();
  expect(await inScript.exited).toBe(0);
  expect(inScript.output.stdout).not.toMatch(/upgrad/i);
});
