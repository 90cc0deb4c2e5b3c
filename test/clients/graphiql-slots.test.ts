import { buildSchema } from 'graphql';
import { expect, test } from 'vitest';
import { attach } from '../../client/graphiql/attachments.js';
import { describePath } from '../../client/graphiql/json.js';
import { missingFiles, requestBody } from '../../client/graphiql/request-body.js';
import { findOperation, findSlots } from '../../client/graphiql/slots.js';

const schema = buildSchema(`
  scalar Upload
  input Profile { name: String, picture: Upload }
  input Entry { file: Upload! }
  input Folder { cover: Upload, entries: [Entry!], parent: Folder }
  type Query { unused: Int }`);

function draftOf(definitions: string, variables = {}, files = new Map()) {
  const slots = findSlots(schema, findOperation(`mutation (${definitions}) { unused }`), variables);
  return { variables, slots, files };
}

test.each([
  ['$a: String!, $b: Unknown', {}, []],
  ['$a: Upload!, $b: Upload', {}, ['$a!', '$b']],
  ['$a: [Upload!]!', { a: ['', ''] }, ['$a[0]!', '$a[1]!', '$a!']],
  ['$a: [Upload!]!', { a: 'lone.txt' }, ['$a!']],
  ['$a: [[Upload!]]', { a: [['']] }, ['$a[0][0]!', '$a[0]']],
  ['$a: Entry', {}, ['$a.file']],
  ['$a: Entry', { a: {} }, ['$a.file!']],
  ['$a: Folder!', {}, ['$a.cover', '$a.entries']],
  ['$a: Folder!', { a: { parent: {} } }, ['$a.cover', '$a.entries', '$a.parent.cover', '$a.parent.entries']],
])('the slots of (%s) with %j follow from the types', (definitions, variables, expected) => {
  const { slots } = draftOf(definitions, variables);
  expect(slots.map((slot) => describePath(slot.path) + (slot.required ? '!' : ''))).toEqual(expected);
});

test('an optional Upload may go without a file, and its blank is not sent as a string', () => {
  const draft = draftOf('$a: Profile!, $b: Profile', { a: { name: '', picture: '' } });
  expect(missingFiles(draft)).toEqual([]);
  expect(JSON.parse(requestBody({ query: '' }, draft)).variables).toEqual({ a: { name: '', picture: null } });
});

test('files added to a list fill the items that name them, then blank ones, then new ones', () => {
  const draft = draftOf('$a: [Upload!]!', { a: ['', 'b.txt'] });
  const chosen = ['b.txt', 'a.txt', 'a.txt'].map((name) => new File([name], name));
  const variables = attach(draft, draft.slots.at(-1), chosen);
  expect(variables).toEqual({ a: ['a.txt', 'b.txt', 'a.txt (2)'] });

  const form = requestBody({ query: '' }, draftOf('$a: [Upload!]!', variables, draft.files));
  expect([...form.keys()]).toEqual(['operations', 'map', '0', '1', '2']);
  expect(JSON.parse(form.get('map'))).toEqual({
    0: ['variables.a.0'],
    1: ['variables.a.1'],
    2: ['variables.a.2'],
  });
  expect(['0', '1', '2'].map((part) => form.get(part).name)).toEqual(['a.txt', 'b.txt', 'a.txt']);
});
