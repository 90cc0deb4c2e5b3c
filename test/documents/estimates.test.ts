// @backends postgres, embedded
// @slow
import { PgDialect } from 'drizzle-orm/pg-core';
import { expect, test } from 'vitest';
import { system } from '../../dist/access/actor.js';
import { documentAllows } from '../../dist/features/documents/access.js';
import { fileOf } from '../support/client.js';
import { inside } from '../support/inside.js';
import { Drive } from '../support/organising.js';
import { startServer } from '../support/server.js';

// A planner that expects one document sorts them all for each page, where it could walk an index.
test('the planner expects most documents to be within reach, with no folder or with all in one', async () => {
  const server = await startServer();
  const files = Array.from({ length: 200 }, (_, index) => fileOf('Text', `${index}.txt`));
  for (const _ of [1, 2]) expect((await server.admin.uploadAll(files)).errors).toEqual([]);
  const folder = await new Drive(server.admin).mkdir('Only');
  await server.stop();

  await inside(server.settings, async ({ sql }) => {
    const layouts = {
      'one folder': `update documents set folder_id = '${folder.id}'`,
      'no folder': 'update documents set folder_id = null; delete from folders',
    };
    for (const [layout, statements] of Object.entries(layouts)) {
      await sql.unsafe(`${statements}; analyze documents, folders`);
      for (const reach of ['withoutTrash', 'withTrash']) {
        const where = new PgDialect().sqlToQuery(documentAllows(system, 'view', reach));
        const [[plan]] = await sql
          .unsafe(`explain select from documents where ${where.sql}`, where.params)
          .values();
        expect.soft(Number(/rows=(\d+)/.exec(plan)[1]), `${layout}, ${reach}`).toBeGreaterThan(100);
      }
    }
  });
});
