import { Client, download, fileOf, sha256 } from '../support/client.js';
import * as operations from '../support/operations.js';
import { newGroup, newLink, newScope, newTicket, share } from '../support/sharing.js';

const store = `mutation ($file: Upload!, $tags: [String!], $metadata: JSONObject, $replaces: ID, $folderPath: String) {
  uploadDocument(file: $file, tags: $tags, metadata: $metadata, replaces: $replaces, folderPath: $folderPath) {
    document { id folder { id parent { id } } } } }`;

const documents = `documents(filter: { folderId: $folderId }) { nodes { id name access version tags metadata
  folder { name } versions { nodes { id sha256 } } } }`;

/**
 * Uses folders, versions, the trash and sharing. Gives what each kind of credential was then
 * shown, and the hash of what a link's URL gave.
 */
export async function organiseAndShare(admin: Client) {
  const anonymous = new Client(admin.server);
  const [owner, guest] = await Promise.all(
    ['owner', 'guest'].map(async (ssoId) => {
      const input = operations.profile({ ssoId, password: 'a member password' });
      await admin.call(operations.createUser, { input });
      const login = await anonymous.logIn(ssoId, input.password);
      return new Client(admin.server, (await login.call(operations.createApiToken)).token, login.user);
    }),
  );
  const upload = async (text: string, args: object) =>
    (await owner.call(store, { file: fileOf(text, 'Budget.txt'), ...args })).document;
  const folderPath = 'Projects/Étape 1';
  const first = await upload('A draft', { folderPath, tags: ['Finance'], metadata: { year: 2099 } });
  const { folder } = first;
  const second = await upload('Agreed', { replaces: first.id });
  const unwanted = await upload('Unwanted', { folderPath });
  await owner.call('mutation ($ids: [ID!]!) { trashItems(ids: $ids) { errors { code } } }', {
    ids: [unwanted.id],
  });
  await share(owner, folder.parent, await newGroup(admin, [guest], 'Auditors'), 'VIEW');
  const link = await newLink(owner, second);
  const ticket = await newTicket(owner, { folderId: folder.id, maxFiles: 3, maxFileSize: 1000 });

  const inFolder = `query ($folderId: ID = "${folder.id}") { ${documents} }`;
  const questions: [Client, string][] = [
    [owner, inFolder],
    [guest, inFolder],
    [await newScope(owner, 'VIEW', folder), inFolder],
    [owner, '{ trash { nodes { id name } } }'],
    [owner, '{ links { nodes { id isActive item { id } } } }'],
    [
      owner,
      `{ events(subjectId: "${second.id}", types: [DOCUMENT_CREATED]) { nodes { id type name actorName } } }`,
    ],
    [guest, '{ sharedWithMe { nodes { id name access } } }'],
    [ticket.holder, '{ uploadPolicy { maxFileSize } }'],
  ];
  const answers = [];
  for (const [client, query] of questions)
    answers.push({ token: client.token, query, answer: await client.call(query) });
  const linked = link.fileUrl.slice(admin.server.url.length);
  return { answers, files: { [linked]: sha256((await download(link.fileUrl)).bytes) } };
}
