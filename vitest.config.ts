import { defineConfig } from 'vitest/config';
import type { Backend } from './test/support/backend.js';

function project(name: string, backend: Backend, include: string[]) {
  const patience = { testTimeout: 120_000, hookTimeout: 120_000, expect: { poll: { timeout: 30_000 } } };
  // Node loads the built files itself. Through Vite they would get a second copy of graphql.
  const server = { deps: { external: [/\/dist\//] } };
  return { test: { name, include, provide: { backend }, server, ...patience } };
}

const api = 'test/api/**/*.test.ts';
const onBothDatabases = [
  api,
  'test/{lifecycle,wire}/**/*.test.ts',
  'test/rules/{browser,limits,proxies}.test.ts',
];

export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      project('embedded', { database: 'embedded', storage: 'disk' }, [
        ...onBothDatabases,
        'test/embedded/**/*.test.ts',
      ]),
      project('postgres', { database: 'postgres', storage: 'disk' }, onBothDatabases),
      project('database-store', { database: 'postgres', storage: 'database' }, [api]),
      project('s3-store', { database: 'postgres', storage: 's3' }, [api]),
      // What does not depend on the database or the store runs once, on the pair that starts fastest.
      project('once', { database: 'postgres', storage: 'disk' }, [
        'test/!(api|lifecycle|wire|rules|embedded)/**/*.test.ts',
        'test/rules/!(browser|limits|proxies).test.ts',
      ]),
    ],
    globalSetup: ['test/support/global-setup.ts'],
  },
});
