// @slow
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { codesOf, documentFields, errorFields, fileOf } from '../support/client.js';
import { useServer } from '../support/server.js';

// Loaded by Node itself, so that both share one copy of graphql.
const load = createRequire(import.meta.url);
const { buildSchema, parse } = load('graphql');
const { costEstimator } = load('../../dist/graphql/limits/cost.js');

const allowedTypes = ['text/*', ...Array.from({ length: 2500 }, (_, index) => `application/x-${index}`)];
const server = useServer(
  { HOLDALL_ALLOWED_TYPES: allowedTypes.join(',') },
  { nodeFlags: ['--max-old-space-size=160'] },
);
const aliases = (count: number, selection: string, length = 0) =>
  Array.from({ length: count }, (_, index) => `${`a${index}`.padEnd(length, '_')}: ${selection}`).join(' ');
const ids = Array.from({ length: 1000 }, () => randomUUID());
const files = Array.from({ length: 200 }, () => ({ file: fileOf('') }));
const deleting = (count: number, selection: string) =>
  `mutation ($ids: [ID!]!) { ${aliases(count, 'deleteDocuments(ids: $ids) { ...payload }')} }
   fragment payload on DeleteManyPayload { ${selection} }`;
const problem = (selection: string) => `fragment problem on InputError { ${selection} }`;

test.each([
  [
    'the errors of deletions',
    deleting(20, aliases(10, 'errors { ...problem }')) + problem(aliases(10, 'code', 100)),
    { ids },
  ],
  ['the paths of errors', deleting(1, `errors { ${aliases(200, 'field')} }`), { ids }],
  ['long aliases in errors', deleting(2, `errors { ${aliases(200, 'code', 100)} }`), { ids }],
  ['deleted ids', deleting(20, aliases(30, 'deletedIds')), { ids }],
  [
    'the errors of uploads',
    `mutation ($files: [UploadInput!]!) { uploadDocuments(files: $files) { ${aliases(70, 'errors { ...problem }')} } }
     ${problem(aliases(70, 'code'))}`,
    { files },
  ],
  [
    'API tokens',
    `{ ${aliases(80, 'apiTokens { ...token }')} } fragment token on ApiToken { ${aliases(80, 'id')} }`,
    {},
  ],
  ['allowed types', `{ uploadPolicy { ${aliases(240, 'allowedTypes')} } }`, {}],
  [
    'the locations of directives',
    `{ __schema { ${aliases(60, 'directives { ...places }')} } } fragment places on __Directive { ${aliases(120, 'locations')} }`,
    {},
  ],
])('a request for too many of %s is refused before it runs', async (_what, query, variables) => {
  const answer = await server.admin.send(query, variables);
  expect(codesOf(answer)).toEqual(['BAD_REQUEST']);
  expect(answer.errors[0].message).toContain('limit is 500000');
});

test('the largest answer of errors that the limit allows fits in a small heap', async () => {
  const { data } = await server.admin.send(deleting(2, `errors { ${aliases(240, 'code', 24)} }`), { ids });
  expect(data.a1.errors).toHaveLength(1000);
});

test('the largest batches are within the limit, with all their fields', async () => {
  const { data } = await server.admin.send(deleting(20, `deletedIds ${errorFields}`), { ids });
  expect(data.a19.errors).toHaveLength(1000);
  const { errors } = await server.admin.call(
    `mutation ($files: [UploadInput!]!) { uploadDocuments(files: $files) { documents { ${documentFields} width height thumbnailUrl } ${errorFields} } }`,
    { files: files.map((input) => ({ ...input, name: '', description: 'd', sha256: 'bad' })) },
  );
  expect(errors).toHaveLength(600);
});

test('a schema with a list that declares no length is refused', () => {
  expect(() => costEstimator(buildSchema('type Query { tags: [String!]! }'))).toThrow(/Query\.tags.*length/);
});

test('below a union, the dearest of the possible fields counts', () => {
  const schema = buildSchema(
    'type Query { item: Item } union Item = Few | Many type Few { tags: [ID] } type Many { labels: [ID] }',
  );
  schema.getType('Few').getFields().tags.extensions = { cost: { length: 2 } };
  schema.getType('Many').getFields().labels.extensions = { cost: { length: 9000 } };
  const document = parse('{ item { ... on Few { list: tags } ... on Many { list: labels } } }');
  expect(costEstimator(schema)({ document })).toBe(500 + 1 + 1 + 9000);
});

test('a query that was cheap with one set of variables is priced again with the next', async () => {
  const query = deleting(1, `errors { ${aliases(200, 'field')} }`);
  expect((await server.admin.send(query, { ids: ids.slice(0, 1) })).errors).toBeUndefined();
  expect((await server.admin.send(query, { ids })).errors[0].message).toContain('limit is 500000');
});
